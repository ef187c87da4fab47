import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';

const USES = `
  WebMock.start().then(async (webMock) => {
    await fetch(webMock.baseURL, { method: 'POST', body: '{"n":9007199254740993}' });
    prepare();
    for (const add of [(p) => p.withJSON('n'), (p) => p.withJSON('$.n'), (p) => p.withXML('/a')]) {
      try {
        add(webMock.assert.post('/')).wasNotRequested();
        console.log('passed');
      } catch (error) {
        console.log(error.message.split('\\n')[0]);
      }
    }
    await webMock.stop();
  });`;
const WORKS = [/the only request matched/, /the only request matched/, /^passed$/];
const NAMED = /cannot load its module '[\w@/.-]+'.*external.*mock-fs/;

const run = (...args) =>
  execFileSync(process.execPath, args, { cwd: 'test/integration/sdks', encoding: 'utf8' }).trim().split('\n');
const matching = (patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

test.each([
  ['beside node_modules, it works', 'node_modules', WORKS],
  // A plain path into JSON needs no dependency.
  ['far from node_modules, each error names the module and the remedy', tmpdir(), [WORKS[0], NAMED, NAMED]],
])('bundled to CommonJS %s', (_where, parent, expected) => {
  const folder = resolve(mkdtempSync(join(parent, '.webmocks-')));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const contents = `import { WebMock } from './dist/index.js'; const prepare = () => {}; ${USES}`;
  const outfile = join(folder, 'bundle.cjs');
  buildSync({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    platform: 'node',
    format: 'cjs',
    outfile,
    logLevel: 'error',
  });
  expect(run(outfile)).toEqual(matching(expected));
});

test.each([
  ['cjs', 'bundle.cjs', {}],
  [
    'esm',
    'bundle.mjs',
    { js: "import { createRequire as made } from 'node:module'; const require = made(import.meta.url);" },
  ],
  ['esm', 'bare.mjs', {}],
])('a bundle in %s (%s) takes the features with it', (format, name, banner) => {
  const folder = resolve(mkdtempSync(join('node_modules', '.webmocks-')));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const contents = `
    import { WebMock } from './dist/index.js';
    WebMock.start().then(async (webMock) => {
      webMock.stubGraphQL('{ a }').toRespond().withData({ a: 1 });
      console.log(await (await fetch(webMock.urlFor('/', { query: '{ a }' }))).text());
      await webMock.stop();
    });`;
  const outfile = join(folder, name);
  const options = { bundle: true, platform: 'node', logLevel: 'error' };
  buildSync({ ...options, stdin: { contents, resolveDir: '.' }, format, banner, outfile });
  expect(run(outfile)).toEqual(['{"data":{"a":1}}']);
});

test('with a file system that has lost node_modules, nothing passes for a miss', () => {
  const hide = `
    const fs = require('node:fs');
    const prepare = () => (fs.readFileSync = (path) => { throw new Error('ENOENT: ' + path); });`;
  const lines = run('-e', `const { WebMock } = require('../../../dist/index.cjs'); ${hide} ${USES}`);
  lines.forEach((line, i) => expect(NAMED.test(line) || WORKS[i].test(line), line).toBe(true));
  expect(lines).toHaveLength(3);
});

// mock-fs does not load on Node 26.
test.skipIf(parseInt(process.versions.node) >= 26)(
  'under mock-fs, a report is still written, and a feature that cannot load says so',
  () => {
    const code = `
    const { WebMock } = require('../../../dist/index.cjs');
    WebMock.start().then(async (webMock) => {
      await fetch('data:,');
      require('mock-fs')({});
      const lines = [(await (await fetch(webMock.baseURL)).text()).split('\\n')[0]];
      try {
        webMock.stubGraphQL('{ a }');
      } catch (error) {
        lines.push(error.message);
      }
      require('mock-fs').restore();
      console.log(lines.join('\\n'));
      await webMock.stop();
    });`;
    expect(run('-e', code)).toEqual(['No stub matched GET /.', expect.stringMatching(NAMED)]);
  },
);

test('the core and its features work where code from strings is not allowed', () => {
  const code = `
    require('../../../dist/index.cjs').WebMock.start().then(async (webMock) => {
      webMock.stubGraphQL('{ a }');
      console.log(await (await fetch(webMock.baseURL)).text());
      await webMock.stop();
    });`;
  expect(run('--disallow-code-generation-from-strings', '-e', code)[0]).toBe('No stub matched GET /.');
});

test("stop() and waits work under sinon's timers, installed before the import", () => {
  const code = `
    require('sinon').useFakeTimers();
    require('../../../dist/index.cjs').WebMock.start().then(async (webMock) => {
      await webMock.assert.get('/').wasNotRequestedWithin(5);
      await webMock.stop();
      console.log('stopped');
    });`;
  expect(run('-e', code)).toEqual(['stopped']);
});
