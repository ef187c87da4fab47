import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { runNode } from '../support/child.js';

test.each([
  ['writable alone', '{ writable: true, configurable: false }'],
  ['frozen', '{ writable: false, configurable: false }'],
])('an intercept works where a polyfill has left fetch %s', async (_how, attributes) => {
  const output = await runNode(`
    import { WebMock } from 'webmocks';
    const value = fetch;
    Object.defineProperty(globalThis, 'fetch', { value, ...${attributes} });
    const [webMock, other] = [await WebMock.start(), await WebMock.start()];
    const origin = 'https://localhost:' + other.port;
    webMock.intercept(origin);
    webMock.stubRequest('GET', '/').toRespond(201);
    const { status } = await fetch(origin);
    await Promise.all([webMock.stop(), other.stop()]);
    console.log(status, fetch === value);`);
  expect(output).toBe('201 true');
});

test.each([
  ['no process', {}],
  ["a bundler's stand-in for it", { process: { env: {} } }],
])('in a browser with %s, the import says what to use', (_what, globals) => {
  const { outputFiles } = buildSync({
    entryPoints: ['dist/index.js'],
    bundle: true,
    write: false,
    platform: 'browser',
  });
  expect(() => runInNewContext(outputFiles[0].text, globals)).toThrow(
    /runs in Node.*jsdom or happy-dom.*Playwright/,
  );
});
