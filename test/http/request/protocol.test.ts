import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { connect, exchange, statusOf } from '../../support/client.js';
import { webMock } from '../../support/server.js';

const CLOSE = 'Connection: close\r\n';
const packed = gzipSync('hi').toString('latin1');

test.each([
  ['no Host', `POST /a HTTP/1.1\r\n${CLOSE}Content-Length: 2\r\n\r\nhi`],
  ['HTTP/1.0', 'POST /a HTTP/1.0\r\nContent-Length: 2\r\n\r\nhi'],
  [
    'a whole URL, as for a proxy',
    `POST http://127.0.0.1:1/a HTTP/1.1\r\n${CLOSE}Content-Length: 2\r\n\r\nhi`,
  ],
  [
    'chunks with an extension and a trailer',
    `POST /a HTTP/1.1\r\n${CLOSE}Transfer-Encoding: chunked\r\n\r\n1;x=y\r\nh\r\n1\r\ni\r\n0\r\nX-Sum: 1\r\n\r\n`,
  ],
  [
    'a gzip transfer coding',
    `POST /a HTTP/1.1\r\n${CLOSE}Transfer-Encoding: gzip, chunked\r\n\r\n${packed.length.toString(16)}\r\n${packed}\r\n0\r\n\r\n`,
  ],
  ['Expect: 100-continue', `POST /a HTTP/1.1\r\n${CLOSE}Expect: 100-continue\r\nContent-Length: 2\r\n\r\nhi`],
  ['an unknown expectation', `POST /a HTTP/1.1\r\n${CLOSE}Expect: other\r\nContent-Length: 2\r\n\r\nhi`],
  [
    "an offer to upgrade, as Java's client makes",
    'POST /a HTTP/1.1\r\nConnection: Upgrade, close\r\nUpgrade: h2c\r\nContent-Length: 2\r\n\r\nhi',
  ],
])('a request with %s is served', async (_what, bytes) => {
  webMock.stubRequest('POST', '/a').withBody('hi').toRespond(201);
  expect(await exchange(bytes)).toContain('HTTP/1.1 201');
});

test.each([
  ['OPTIONS', '*'],
  ['CONNECT', '127.0.0.1:1'],
])('%s %s is answered and recorded', async (method, target) => {
  webMock.stubRequest(method, '*').toRespond(403);
  expect(await exchange(`${method} ${target} HTTP/1.1\r\n${CLOSE}\r\n`)).toMatch(/^HTTP\/1.1 403/);
  expect(webMock.history.last).toMatchObject({ method, requestURI: target });
  await webMock.idle();
});

test('a client that closes its sending side still gets its answer', async () => {
  webMock.stubRequest('POST', '/').toRespond(201);
  const connection = await connect();
  connection.socket.end('POST / HTTP/1.1\r\nContent-Length: 2\r\n\r\nhi');
  await connection.closed;
  expect([connection.received, webMock.history.last.aborted]).toEqual([
    expect.stringContaining(' 201 '),
    false,
  ]);
});

test('pipelined requests are recorded and answered in order', async () => {
  webMock
    .stubRequest('*', '/:n')
    .toRespondWith(({ params }, response) =>
      response.withBody(`<${params.n}>`).withDelay(params.n === '1' ? 20 : 0),
    );
  const received = await exchange(
    `POST /1 HTTP/1.1\r\nContent-Length: 1\r\n\r\nxGET /2 HTTP/1.1\r\n\r\nGET /3 HTTP/1.1\r\n${CLOSE}\r\n`,
  );
  expect(received.match(/<\d>/g)).toEqual(['<1>', '<2>', '<3>']);
  expect(webMock.history.map(({ path }) => path)).toEqual(['/1', '/2', '/3']);
});

test('pipelined requests are all aborted when their client leaves', async () => {
  webMock.stubRequest('GET', '/').toFail('hang');
  const { socket } = await connect();
  socket.write('GET / HTTP/1.1\r\n\r\n'.repeat(15));
  await webMock.assert.get('/').wasRequestedWithin(5000, { atLeast: 15 });
  socket.destroy();
  await webMock.idle({ timeout: 5000 });
  expect(webMock.history.filter(({ aborted }) => aborted)).toHaveLength(15);
});

test.each([
  ['an unknown method', 'FETCH / HTTP/1.1\r\n\r\n'],
  ['a space in its path', 'GET /a b HTTP/1.1\r\n\r\n'],
  ['unescaped UTF-8 in its query', 'GET /?q=\xc3\xa9 HTTP/1.1\r\n\r\n'],
  ['two lengths', 'POST / HTTP/1.1\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nab'],
  ['a bad chunk', 'POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n'],
])('a request with %s gets 400, a report mentions it, and the next is served', async (_what, bytes) => {
  expect(await exchange(bytes)).toMatch(/^HTTP\/1.1 400/);
  await webMock.idle();
  expect(() => webMock.assert.put('/').wasRequested()).toThrow(
    /refused with 400, because it is not valid HTTP/,
  );
  expect(await statusOf()).toBe(501);
});
