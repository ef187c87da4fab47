import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const suite = (fixture) => `
  const call = async (webMock) => {
    const real = await WebMock.start();
    real.stubRequest('GET', '/').toRespond();
    webMock.useRecording({ record: 'all', upstream: real.baseURL });
    await (await fetch(webMock.baseURL)).text();
    await real.stop();
  };
  test('lists', (${fixture}) => call(webMock));
  describe('orders', () => {
    for (const name of ['lists', 'lists', 'Lists', 'a/../b: c?']) test(name, (${fixture}) => call(webMock));
    test('fails', (${fixture}) => call(webMock).then(() => expect(1).toBe(2)));
  });`;
const esm = `import { WebMock } from 'webmocks'; import { describe, expect } from 'vitest'; import { test, useWebMock } from 'webmocks/vitest';`;
const VITEST = ['node_modules/vitest/vitest.mjs', 'run', '--config=vitest.config.js'];

test.each([
  ["Vitest's fixture", 'a.test.js', esm + suite('{ webMock }'), VITEST],
  ["Vitest's shared server", 'a.test.js', `${esm} const webMock = useWebMock(); ${suite('')}`, VITEST],
  [
    'Jest',
    'a.test.cjs',
    `const { WebMock } = require('webmocks'); const webMock = require('webmocks/jest').useWebMock(); ${suite('')}`,
    ['node_modules/jest/bin/jest.js', '--config={"transform":{},"testRegex":"test.cjs"}'],
  ],
])(
  'under %s, each test has a file of its own, and one that failed has none',
  (_runner, name, code, [runner, ...args]) => {
    const folder = resolve(mkdtempSync('.webmocks-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, name), code);
    writeFileSync(
      join(folder, 'vitest.config.js'),
      'export default { test: { server: { deps: { external: [/dist/] } } } };',
    );
    const { stdout, stderr } = spawnSync(process.execPath, [resolve(runner), ...args], {
      cwd: folder,
      encoding: 'utf8',
      timeout: 25_000,
    });
    expect(stdout + stderr).toMatch(/orders - fails.har was not written: the test failed/);
    const files = readdirSync(join(folder, '__recordings__', name)).map((it) => it.replace(/\+\w+/, '+hash'));
    expect(files.sort()).toEqual([
      'lists.har',
      'orders - Lists+hash.har',
      'orders - a b c+hash.har',
      'orders - lists+hash.har',
      'orders - lists.har',
    ]);
  },
);
