import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { root } from '../support/child.js';

test('NODE_DEBUG=webmocks prints each exchange and each report', async () => {
  const code = `
    const { WebMock } = require('webmocks');
    WebMock.start().then(async (webMock) => {
      webMock.stubRequest('GET', '/a').toRespond(204);
      for (const path of ['a', 'b']) await fetch(webMock.urlFor(path));
      await webMock.stop();
    });`;
  const run = (NODE_DEBUG) =>
    promisify(execFile)(process.execPath, ['-e', code], { cwd: root, env: { ...process.env, NODE_DEBUG } });
  expect((await run('other,webmocks')).stderr).toMatch(
    /#1 GET \/a .*: 204, by the stub[^]*No stub matched GET \/b[^]*#2 GET \/b .*: 501/,
  );
  expect((await run('other')).stderr).toMatch(/^webmocks: No stub matched GET \/b[^#]*$/);
});
