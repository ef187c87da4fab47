import axios from 'axios';
import { expect, test } from 'vitest';
import { connect, get, post, send } from '../../support/client.js';
import { rejectionOf } from '../../support/outcomes.js';
import { webMock } from '../../support/server.js';

const stub = () => webMock.stubRequest('*', '/');

test.each([
  ['reset', 'ECONNRESET', ''],
  ['close', undefined, ''],
  ['garbage', undefined, expect.stringMatching(/^This is not HTTP/)],
])("'%s' is real on the wire", async (fault, code, received) => {
  stub().toFail(fault);
  const connection = await connect();
  connection.socket.write('GET / HTTP/1.1\r\n\r\n');
  await connection.closed;
  expect([connection.error?.code, connection.received]).toEqual([code, received]);
  expect(webMock.history.last).toMatchObject({ aborted: false, responseStatus: undefined });
});

test('fetch can tell the faults apart', async () => {
  stub().toFail('reset').thenFail('close').thenFail('garbage').thenFail('hang');
  const causes = [];
  for (let i = 0; i < 3; i++) causes.push((await rejectionOf(post('/', 'x'.repeat(100_000)))).cause);
  expect(causes).toMatchObject([
    { code: 'ECONNRESET' },
    { code: 'UND_ERR_SOCKET' },
    { name: 'HTTPParserError' },
  ]);
  expect(await rejectionOf(get('/', { signal: AbortSignal.timeout(50) }))).toMatchObject({
    name: 'TimeoutError',
  });
});

test('axios can tell the faults apart', async () => {
  stub().toFail('reset').thenFail('close').thenFail('garbage').thenFail('hang');
  const messages = [];
  for (const timeout of [0, 0, 0, 50])
    messages.push((await rejectionOf(axios.get(webMock.baseURL, { timeout, proxy: false }))).message);
  expect(messages).toEqual([
    'read ECONNRESET',
    'socket hang up',
    expect.stringMatching(/^Parse Error/),
    'timeout of 50ms exceeded',
  ]);
});

test('a fault can be delayed', async () => {
  stub().toFail('close').withDelay(50);
  const begin = performance.now();
  await expect(send()).rejects.toThrow();
  expect(performance.now() - begin).toBeGreaterThanOrEqual(50);
});

test.each([
  [0, /Content-Length: 6\r\n[^]*\r\n\r\n$/],
  [4, /Content-Length: 6\r\n[^]*\r\n\r\nabcd$/],
])('cutAfter(%i) sends the head and so many bytes', async (bytes, received) => {
  stub().toRespond().withBody('abcdef').cutAfter(bytes);
  const connection = await connect();
  connection.socket.write('GET / HTTP/1.1\r\n\r\n');
  await connection.closed;
  expect(connection.received).toMatch(received);
  await expect(send()).rejects.toThrow(/aborted/);
});

test('cutAfter leaves a stream without its last chunk', async () => {
  stub()
    .toRespond()
    .withStream(() => ['ab', 'cd', 'ef'])
    .cutAfter(3);
  const connection = await connect();
  connection.socket.write('GET / HTTP/1.1\r\n\r\n');
  await connection.closed;
  expect(connection.received).toMatch(/\r\n\r\n2\r\nab\r\n1\r\nc\r\n$/);
});

test('cutAfter at or past the end of the body cuts nothing', async () => {
  stub().toRespond().withBody('abc').cutAfter(3);
  expect((await send()).text).toBe('abc');
});
