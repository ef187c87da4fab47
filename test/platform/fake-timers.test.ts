import { Pool } from 'undici';
import { afterEach, expect, test, vi } from 'vitest';
import { runNode } from '../support/child.js';
import { webMock } from '../support/server.js';

afterEach(() => void vi.useRealTimers());

test('requests that wait for one connection of undici are all answered under fake timers', async () => {
  webMock.stubRequest('GET', '/').toRespond().withBody('a');
  const pool = new Pool(webMock.baseURL, { connections: 1 });
  const text = async () => (await pool.request({ method: 'GET', path: '/' })).body.text();
  await text();
  vi.useFakeTimers();
  expect(await Promise.all([text(), text(), text()])).toEqual(['a', 'a', 'a']);
  await pool.destroy();
});

test("the test's own timers stay fake after a request, and the real ones come back", async () => {
  webMock.stubRequest('GET', '/');
  const real = [setTimeout, setImmediate, clearImmediate];
  vi.useFakeTimers();
  await fetch(webMock.baseURL);
  const fired = [];
  setImmediate(() => fired.push('kept'));
  clearImmediate(setImmediate(() => fired.push('cleared')));
  await fetch(webMock.baseURL);
  expect(fired).toEqual([]);
  vi.advanceTimersByTime(1);
  expect(fired).toEqual(['kept']);
  vi.useRealTimers();
  expect([setTimeout, setImmediate, clearImmediate]).toEqual(real);
});

test("node:test's fake timers neither stop a request nor end it", async () => {
  const output = await runNode(`
    import { mock } from 'node:test';
    import { Agent, fetch } from 'undici';
    import { WebMock } from 'webmocks';
    process.removeAllListeners('warning');
    const webMock = await WebMock.start();
    webMock.stubRequest('GET', '/').toRespond().withDelay(20);
    const dispatcher = new Agent({ connections: 1 });
    mock.timers.enable({ apis: ['setTimeout', 'setImmediate'] });
    for (const seconds of [0, 0, 600]) {
      const pending = fetch(webMock.baseURL, { dispatcher });
      for (let passed = 0; passed < seconds; passed++) mock.timers.tick(1000);
      console.log((await pending).status);
    }
    await webMock.stop();`);
  expect(output).toBe('200\n200\n200');
});
