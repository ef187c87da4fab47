import { once } from 'node:events';
import net from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { send } from '../../support/client.js';
import { nodeGet } from '../../support/origin.js';
import { start, webMock } from '../../support/server.js';

/** An upstream that answers each request with these pieces, one write each. */
async function upstreamThatWrites(...pieces) {
  const server = net.createServer({ noDelay: true }, async (socket) => {
    await once(
      socket.on('error', () => {}),
      'data',
    );
    for (const piece of pieces)
      await new Promise((resolve) => socket.write(piece, () => setTimeout(resolve, 5)));
    socket.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

const OK = 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n';
const NAME = 'attachment; filename="é€.txt"';

test.each([
  [
    'a 304 with a length',
    ['HTTP/1.1 304 Not Modified\r\nContent-Length: 5\r\n\r\n'],
    { status: 304, headers: { 'content-length': '5' } },
  ],
  ['a 100 that nobody asked for', [`HTTP/1.1 100 Continue\r\n\r\n${OK}\r\nhi`], { status: 200, text: 'hi' }],
  [
    'two of those, in pieces',
    ['HTTP/1.1 1', '00 Continue\r\n', '\r\nHTTP/1.1 100 Go\r\n\r\n', `${OK}\r\nhi`],
    { text: 'hi' },
  ],
  [
    'a file name in UTF-8 after the length',
    [`${OK}Content-Disposition: ${NAME}\r\n\r\nhi`],
    { status: 200, headers: { 'content-disposition': Buffer.from(NAME).toString('latin1') } },
  ],
  ['Proxy-Status', [`${OK}Proxy-Status: cdn\r\n\r\nhi`], { headers: { 'proxy-status': 'cdn' } }],
  [
    'a cookie, without its Domain',
    [`${OK}Set-Cookie: a=1; Domain=api.test; HttpOnly\r\n\r\nhi`],
    { headers: { 'set-cookie': ['a=1; HttpOnly'] } },
  ],
])('%s is relayed', async (_what, pieces, expected) => {
  webMock.stubRequest('GET', '/').toPassThrough(await upstreamThatWrites(...pieces));
  expect(await send()).toMatchObject(expected);
});

test('an http upstream is reached through HTTP_PROXY', async () => {
  const proxy = await start();
  proxy.stubRequest('GET', '/a').toRespond().withBody('by proxy');
  vi.stubEnv('http_proxy', proxy.baseURL).stubEnv('no_proxy', '');
  onTestFinished(() => void vi.unstubAllEnvs());
  webMock.stubRequest('GET', '/a').toPassThrough('http://api.test');
  expect((await send({ path: '/a' })).text).toBe('by proxy');
  expect(proxy.history.last.url).toBe('http://api.test/a');
});

test('the Host that a client chose for an intercepted origin is kept', async () => {
  const real = await start();
  real.stubRequest('GET', '/').toRespond();
  webMock.intercept(real.baseURL);
  webMock.stubRequest('GET', '/').toPassThrough();
  await nodeGet(real.baseURL, { headers: { Host: 'tenant.test' } });
  expect(real.history.last.headers.get('host')).toBe('tenant.test');
});
