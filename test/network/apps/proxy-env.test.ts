import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { echoServer } from '../../support/origin.js';
import { webMock } from '../../support/server.js';

async function run(command, ...args) {
  const inherited = { ...process.env, no_proxy: 'localhost', NO_PROXY: '*', GIT_CONFIG_GLOBAL: '/dev/null' };
  return (await promisify(execFile)(command, args, { env: { ...inherited, ...(await webMock.proxyEnv()) } }))
    .stdout;
}

const IN_WORKER = (url) =>
  `new worker_threads.Worker("fetch('${url}').then((r) => r.text()).then(console.log)", { eval: true })`;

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
    [
      "an agent of Node's own",
      (url) => [
        process.execPath,
        '-e',
        `${scheme}.get('${url}', { agent: new ${scheme}.Agent({ keepAlive: true }) }, (r) => r.pipe(process.stdout))`,
      ],
    ],
    [
      "Node's HTTP/2",
      (url) => [
        process.execPath,
        '-e',
        `const s = http2.connect('${url}'); s.request({ ':path': '/a?q=1' }).on('end', () => s.close()).pipe(process.stdout)`,
      ],
    ],
    ["Node's worker thread", (url) => [process.execPath, '-e', IN_WORKER(url)]],
    [
      'axios',
      (url) => [process.execPath, '-e', `require('axios').get('${url}').then((r) => console.log(r.data))`],
    ],
  ])('%s reaches this server', async ([, command]) => {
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

test("a Node child keeps the user's NODE_OPTIONS, and its connections that are not HTTP", async () => {
  const { port } = await echoServer();
  vi.stubEnv('NODE_OPTIONS', '--title=mine');
  const code = `net.connect(${port}, '127.0.0.1').end(process.title).pipe(process.stdout)`;
  expect(await run(process.execPath, '-e', code).finally(vi.unstubAllEnvs)).toBe('mine');
});
