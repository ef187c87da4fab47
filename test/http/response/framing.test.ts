import { expect, test } from 'vitest';
import { connect, exchange, get, send } from '../../support/client.js';
import { webMock } from '../../support/server.js';

const GET = 'GET / HTTP/1.1\r\nHost: x\r\n\r\n';
const stub = () => webMock.stubRequest('GET', '/');

test.each(['identity', 'gzip'])('with Transfer-Encoding: %s, a close ends the body', async (coding) => {
  stub().toRespond().withHeader('Transfer-Encoding', coding).withBody('abc');
  expect(await exchange(GET)).toMatch(/Connection: close\r\n(?:.+\r\n)*\r\nabc$/);
  expect(await (await get()).text()).toBe('abc');
});

test.each([0, 5, 200])('a client that half-closes gets an answer that takes %i ms', async (ms) => {
  stub().toRespond().withBody('abc').withDelay(ms);
  const connection = await connect();
  connection.socket.end(GET + GET);
  await connection.closed;
  expect(connection.received).toMatch(/^(?:HTTP\/1\.1 200 OK\r\n(?:.+\r\n)+\r\nabc){2}$/);
  expect(webMock.history.map((request) => request.aborted)).toEqual([false, false]);
});

test('one that has left is still seen to leave', async () => {
  stub().toFail('hang');
  const { socket } = await connect();
  socket.write(GET);
  const request = await webMock.assert.get('/').wasRequestedWithin(5000);
  socket.destroy();
  await webMock.idle({ timeout: 5000 });
  expect([request.aborted, request.signal.aborted]).toEqual([true, true]);
});

test.each([
  ['text', (response) => response.withBody('é', null)],
  ['bytes', (response) => response.withBody(Buffer.from('é'), null)],
  ['an earlier type', (response) => response.withHeader('Content-Type', 'a/b').withBody('é', null)],
])('null sends no Content-Type, with %s', async (_what, describe) => {
  describe(stub().toRespond());
  const { headers, text } = await send();
  expect([headers['content-type'], text]).toEqual([undefined, 'é']);
});

test('a later type is sent, and one that is no text throws', async () => {
  stub().toRespond().withBody('a', null).withHeader('Content-Type', 'a/b');
  expect((await send()).headers['content-type']).toBe('a/b');
  expect(() => stub().toRespond().withBody('a', false)).toThrow('a string, or null for none');
});

test.each([{ a: 1 }, [1], 'text', true, 7])('the JSON of %j is not taken for a reason phrase', (value) => {
  expect(() => stub().toRespond(200, JSON.stringify(value, null, 2))).toThrow('chain withJSON or withBody');
  expect(() => stub().toRespond().thenRespond(200, JSON.stringify(value))).toThrow('chain withJSON');
});

test('an odd reason phrase can still be sent', async () => {
  stub().toRespond(200, '200').thenRespond().withStatus(200, '[ok]');
  expect([(await send()).reason, (await send()).reason]).toEqual(['200', '[ok]']);
});
