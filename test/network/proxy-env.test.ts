import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { echoServer } from '../support/origin.js';
import { webMock } from '../support/server.js';

async function run(command, ...args) {
  const inherited = { ...process.env, no_proxy: 'localhost', NO_PROXY: '*', GIT_CONFIG_GLOBAL: '/dev/null' };
  return (await promisify(execFile)(command, args, { env: { ...inherited, ...(await webMock.proxyEnv()) } }))
    .stdout;
}

const nodeUsesProxies = process.allowedNodeEnvironmentFlags.has('--use-env-proxy');

describe.each(['http', 'https'])('for an %s origin', (scheme) => {
  test.for([
    ['curl', (url) => ['curl', '-qsS', url]],
    [
      'Python',
      (url) => ['python3', '-c', `import urllib.request as r; print(r.urlopen('${url}').read().decode())`],
    ],
    [
      "Node's fetch",
      (url) => [process.execPath, '-e', `fetch('${url}').then((r) => r.text()).then(console.log)`],
    ],
    [
      "Node's agent",
      (url) => [process.execPath, '-e', `${scheme}.get('${url}', (r) => r.pipe(process.stdout))`],
    ],
  ])('%s reaches this server', async ([name, command], { skip }) => {
    if (name.startsWith('Node') && !nodeUsesProxies) skip('This Node reads no proxy from its environment.');
    const { port, sockets } = await echoServer();
    const url = `${scheme}://localhost:${port}/a?q=1`;
    await webMock.proxyEnv();
    webMock.stubRequest('GET', url).toRespond().withBody('mock');
    expect((await run(...command(url))).trim()).toBe('mock');
    expect([webMock.history.map((it) => [it.url, it.requestURI]), sockets]).toEqual([[[url, '/a?q=1']], []]);
  });

  test('git reaches this server', async () => {
    const { port, sockets } = await echoServer();
    const refs = `${'a'.repeat(40)}\trefs/heads/main\n`;
    webMock.stubRequest('GET', '/r.git/info/refs').toRespond().withBody(refs);
    expect(await run('git', 'ls-remote', `${scheme}://localhost:${port}/r.git`)).toBe(refs);
    expect(sockets).toEqual([]);
  });
});

test('the file holds no key, and goes at the stop', async () => {
  const file = (await webMock.proxyEnv()).SSL_CERT_FILE;
  expect(readFileSync(file, 'utf8').match(/BEGIN [A-Z ]+/g)).toEqual(['BEGIN CERTIFICATE']);
  await webMock.stop();
  expect(existsSync(file)).toBe(false);
  await expect(webMock.proxyEnv()).rejects.toThrow(/stopped/);
});
