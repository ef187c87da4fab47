import { once } from 'node:events';
import { expect, test } from 'vitest';
import { connect, exchange, statusOf, textOf } from '../../support/client.js';
import { problems } from '../../support/openapi.js';
import { gate } from '../../support/outcomes.js';
import { restartWith, start, webMock } from '../../support/server.js';
import { dial, HANDSHAKE, open, refusalOf } from '../../support/web-socket.js';

const accept = (options?) => webMock.stubRequest('GET', '/chat').toAcceptWebSocket(options);

test('a handshake is an ordinary request, and an open socket leaves the server idle', async () => {
  const chat = webMock.stubRequest('GET', '/rooms/:id').withBearerToken().toAcceptWebSocket();
  const ws = await open('/rooms/7', ['a', 'b'], { headers: { authorization: 'Bearer t' } });
  await webMock.idle();
  expect(ws.protocol).toBe('a');
  expect(webMock.assert.get('/rooms/7').wasRequestedOnce().responseStatus).toBe(101);
  expect(chat.sockets.map(({ request }) => request.params)).toEqual([{ id: '7' }]);
  expect(chat.requests).toHaveLength(1);
});

test('only a handshake matches, and any other response refuses one', async () => {
  accept().once();
  expect(await textOf('/chat')).toContain('it is no WebSocket handshake');
  webMock.stubRequest('GET', '/chat').toRespond(401).withBody('x'.repeat(3e6));
  await open();
  const [status, body] = await refusalOf(dial());
  expect([status, body.length, await statusOf('/chat')]).toEqual([401, 3e6, 401]);
});

test('an unmatched handshake gets a stub to paste', async () => {
  expect(await refusalOf(dial())).toEqual([
    501,
    expect.stringContaining("webMock.stubRequest('GET', '/chat').toAcceptWebSocket();"),
  ]);
});

test('a subprotocol that is named must be offered', async () => {
  accept({ protocol: 'b' });
  expect((await open('/chat', ['a', 'b'])).protocol).toBe('b');
  expect((await refusalOf(dial('/chat', ['a'])))[1]).toContain('protocol: expected "b", received "a"');
});

test('holdUntil delays it, and a client that leaves meanwhile is noticed', async () => {
  const { opened, open: release } = gate();
  const chat = accept().holdUntil(opened);
  const leaving = await connect();
  leaving.socket.write(HANDSHAKE);
  const left = await webMock.assert.get('/chat').wasRequestedWithin(5000);
  leaving.socket.destroy();
  await once(left.signal, 'abort');
  const ws = dial();
  await webMock.assert.get('/chat').wasRequestedWithin(5000, { atLeast: 2 });
  expect(chat.sockets).toEqual([]);
  release();
  await once(ws, 'open');
  expect(chat.sockets).toHaveLength(1);
});

test('an invalid handshake gets 400 and fails the test', async () => {
  accept();
  expect(await exchange(HANDSHAKE.replace('AAAA', ''))).toMatch(/^HTTP\/1.1 400/);
  expect(problems()).toContain('Sec-WebSocket-Key');
});

test('another offer to upgrade stays a request, and its connection may still become a WebSocket', async () => {
  accept();
  webMock.stubRequest('POST', '/').withBody('hi').toRespond(201);
  const connection = await connect();
  connection.socket.write(
    'POST / HTTP/1.1\r\nConnection: Upgrade\r\nUpgrade: h2c\r\nContent-Length: 2\r\n\r\nhi',
  );
  await connection.until(/ 201 /);
  connection.socket.write(HANDSHAKE);
  expect(await connection.until(/ 101 |$^/)).toContain('Upgrade: websocket');
});

test.each([{ https: true }, { https: true, http2: true }])('it works with %j', async (options) => {
  await restartWith(options);
  accept().onOpen((socket) => socket.send('hi'));
  expect(await (await open('/chat', [], { ca: webMock.certificate })).next()).toBe('hi');
});

test.each(['ws', 'wss'])(
  'it works for an intercepted %s: origin, and does not outlast the intercept',
  async (scheme) => {
    const real = await start();
    const url = `${scheme}://localhost:${real.port}`;
    const undo = webMock.intercept(url);
    webMock
      .stubRequest('GET', `${url}/chat`)
      .toAcceptWebSocket()
      .onOpen((socket) => socket.send('hi'));
    const ws = await open(`${url}/chat`);
    expect([await ws.next(), real.history.length]).toEqual(['hi', 0]);
    undo();
    expect(await ws.closed).toEqual([1006, '']);
  },
);

test('a mistake throws when it is declared', () => {
  expect(() => webMock.stubRequest('POST', '/').toAcceptWebSocket()).toThrow('is a GET');
  expect(() => accept({ protocols: ['a'] })).toThrow('unknown option');
  expect(() => accept().stubMessage().toReply()).toThrow('needs something to send');
  expect(() =>
    accept()
      .stubMessage()
      .toReply(() => 1),
  ).toThrow('use toReplyWith');
  expect(() => accept().stubMessage('ping')).toThrow('Chain conditions');
  for (const call of ['send', 'close', 'fail'])
    expect(() => accept()[call]('reset')).toThrow('no socket is open');
});

test.each([HANDSHAKE, 'CONNECT a.test:1 HTTP/1.1\r\n\r\n'])(
  'behind a response that is under way, %j is an ordinary request',
  async (second) => {
    accept();
    webMock.stubRequest('GET', '/slow').toRespond().withDelay(10);
    const connection = await connect();
    connection.socket.write(`GET /slow HTTP/1.1\r\n\r\n${second}`);
    expect(await connection.until(/ 501 /)).toMatch(/^HTTP\/1.1 200/);
  },
);

test('a handshake of another version is told which one is spoken', async () => {
  webMock.stubRequest('GET', '/chat').toAcceptWebSocket();
  expect(await exchange(HANDSHAKE.replace('Version: 13', 'Version: 99'))).toMatch(
    /^HTTP\/1.1 400[^]*\r\nSec-WebSocket-Version: 13\r\n/,
  );
  expect(() => webMock.verify()).toThrow('handshake is invalid');
});
