import { execFile, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { record } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

function pretendToBe(value) {
  const real = Object.getOwnPropertyDescriptor(process, 'platform');
  Object.defineProperty(process, 'platform', { value });
  onTestFinished(() => {
    Object.defineProperty(process, 'platform', real);
    vi.restoreAllMocks();
  });
}

test.skipIf(spawnSync('curl', ['--version']).error)(
  'on Windows, curl trusts the authority although it reads no variable for certificates',
  async () => {
    pretendToBe('win32');
    const { CURL_HOME, https_proxy } = await webMock.proxyEnv();
    const url = `https://localhost:${webMock.port}/`;
    webMock.stubRequest('GET', url).toRespond().withBody('trusted');
    const curl = (env) =>
      promisify(execFile)('curl', ['-sS', url], { env: { PATH: process.env.PATH, https_proxy, ...env } });

    expect((await curl({ CURL_HOME })).stdout).toBe('trusted');
    await expect(curl({})).rejects.toThrow('certificate');
  },
);

test("elsewhere, curl keeps the user's settings", async () => {
  pretendToBe('linux');
  expect(await webMock.proxyEnv()).not.toHaveProperty('CURL_HOME');
});

test('on Windows, a file that is in use for a moment is still replaced', async () => {
  pretendToBe('win32');
  const refuse = () => {
    throw Object.assign(new Error('EPERM'), { code: 'EPERM' });
  };
  const rename = vi.spyOn(fs, 'renameSync').mockImplementationOnce(refuse).mockImplementationOnce(refuse);
  expect(await record(async () => (await fetch(webMock.urlFor('kept'))).text())).toContain('/kept');
  expect(rename).toHaveBeenCalledTimes(3);
});
