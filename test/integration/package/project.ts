import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';

/** An empty project outside the checkout, removed after the file's tests. */
export function emptyProject(prefix = 'webmocks-user-') {
  const folder = mkdtempSync(join(tmpdir(), prefix));
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  // What npm and Vitest set for this run must not reach the user's project.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(?:VITEST|npm_(?:package|lifecycle|config_local))/.test(name),
    ),
  );
  const attempt = (command, ...args) => {
    const { status, stdout, stderr } = spawnSync(command, args, {
      cwd: folder,
      env: { ...env, NO_COLOR: '1' },
      encoding: 'utf8',
      timeout: 500_000,
    });
    return { status, stdout, output: stdout + stderr };
  };
  const run = (command, ...args) => {
    const result = attempt(command, ...args);
    expect(result.status, result.output).toBe(0);
    return result;
  };
  const install = (...packages) =>
    run('npm', 'install', '--save-dev', '--prefer-offline', '--no-audit', '--no-fund', ...packages);
  return { folder, attempt, run, install };
}

const SMOKE = `
  WebMock.start().then(async (webMock) => {
    webMock.stubRequest('POST', '/').withXML('/a').toRespond(Status.Created);
    console.log((await fetch(webMock.baseURL, { method: 'POST', body: '<a/>' })).status);
    await webMock.stop();
  });`;

export function expectImportAndRequire({ run }) {
  const imported = run(
    process.execPath,
    '--input-type=module',
    '-e',
    `import { Status, WebMock } from 'webmocks'; ${SMOKE}`,
  );
  const required = run(process.execPath, '-e', `const { Status, WebMock } = require('webmocks'); ${SMOKE}`);
  expect([imported.output, required.output]).toEqual(['201\n', '201\n']);
}
