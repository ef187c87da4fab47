import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runNode } from '../support/child.js';
import { connect, exchange, get, post, send, statusOf } from '../support/client.js';
import { restartWith, webMock } from '../support/server.js';

test('a body at maxBodyBytes is served, and one past it gets 413, is recorded and reaches verify()', async () => {
  await restartWith({ maxBodyBytes: 100 });
  const stub = webMock.stubRequest('POST', '/');
  expect((await post('/', 'x'.repeat(100))).status).toBe(200);
  expect((await post('/', 'x'.repeat(101))).status).toBe(413);
  expect([webMock.history.last.responseStatus, stub.requests.length]).toEqual([413, 1]);
  expect(() => webMock.verify()).toThrow(/POST \/ was refused with 413: maxBodyBytes is 100/);
});

test.each([
  ['a declared length', 'Content-Length: 1000000000\r\n\r\n'],
  ['a length that awaits leave', 'Content-Length: 101\r\nExpect: 100-continue\r\n\r\n'],
  ['chunks', `Transfer-Encoding: chunked\r\n\r\n65\r\n${'x'.repeat(101)}\r\n`],
])('413 comes at once for %s, before the body has ended', async (_what, rest) => {
  await restartWith({ maxBodyBytes: 100 });
  const connection = await connect();
  connection.socket.write(`POST / HTTP/1.1\r\n${rest}`);
  expect(await connection.until(/intended/)).toMatch(/^HTTP\/1.1 413/);
  expect(() => webMock.verify()).toThrow(/413/);
});

test('a client that is still sending megabytes sees the 413, not a reset', async () => {
  await restartWith({ maxBodyBytes: 100 });
  const body = Buffer.alloc(20_000_000);
  expect([(await post('/', body)).status, (await send({ body })).status, await statusOf()]).toEqual([
    413, 413, 501,
  ]);
  expect(() => webMock.verify()).toThrow(/2 problems/);
});

test('maxBodyBytes also counts the decompressed body', async () => {
  await restartWith({ maxBodyBytes: 1000 });
  expect((await post('/', gzipSync('x'.repeat(1000)), { 'content-encoding': 'gzip' })).status).toBe(501);
  expect((await post('/', gzipSync('x'.repeat(1001)), { 'content-encoding': 'gzip' })).status).toBe(413);
  expect(() => webMock.verify()).toThrow(/once decompressed/);
});

test('1 GiB of gzipped zeros gets 413 in bounded memory', async () => {
  const output = await runNode(`
    import { gzipSync } from 'node:zlib';
    import { WebMock } from 'webmocks';
    const webMock = await WebMock.start();
    const body = Buffer.concat(Array(1024).fill(gzipSync(Buffer.alloc(2 ** 20))));
    const { status } = await fetch(webMock.baseURL, { method: 'POST', body, headers: { 'content-encoding': 'gzip' } });
    console.log(JSON.stringify([status, process.resourceUsage().maxRSS / 1000]));
    await webMock.stop().catch(() => {});`);
  expect(JSON.parse(output)).toEqual([413, expect.toSatisfy((megabytes) => megabytes < 400)]);
});

test('headers up to 1 MiB are served, and more get 431 and reach verify()', async () => {
  const request = (size) =>
    exchange(`GET / HTTP/1.1\r\nConnection: close\r\nX-A: ${'a'.repeat(size)}\r\n\r\n`);
  expect(await request(1_000_000)).toMatch(/^HTTP\/1.1 501/);
  expect(await request(3_000_000)).toMatch(/^HTTP\/1.1 431/);
  expect(() => webMock.verify()).toThrow(/^A request was refused with 431/);
});

test('thousands of header lines are all kept', async () => {
  await exchange(`GET / HTTP/1.1\r\nConnection: close\r\n${'X-A: 1\r\n'.repeat(5000)}\r\n`);
  expect(webMock.history.last.headers.getAll('x-a')).toHaveLength(5000);
});

test('maxHistory keeps the newest, and refuses what dropped requests could change', async () => {
  await restartWith({ maxHistory: 2 });
  const { assert } = webMock;
  webMock.stubRequest('GET', /[bc]/);
  for (const path of ['/a', '/b', '/c']) await get(path);
  expect(webMock.history.map(({ path }) => path)).toEqual(['/b', '/c']);

  assert.get('/c').wasRequested();
  assert.inOrder(assert.get('/b'), assert.get('/c'));
  assert.allStubsUsed();
  expect(() => assert.get('/a').wasNotRequested()).toThrow(
    /cannot be known: maxHistory has dropped 1 request/,
  );
  expect(() => assert.get('/c').wasRequestedOnce()).toThrow(/cannot be known/);
  expect(() => assert.get('/a').wasRequested()).toThrow(/maxHistory has dropped/);
  expect(() => assert.noUnmatchedRequests()).toThrow(/1 request did not/);
  await expect(assert.get('/a').wasNotRequestedWithin(60_000)).rejects.toThrow(/cannot be known/);

  webMock.resetHistory();
  assert.get('/a').wasNotRequested();
});

test('a large maxHistory is exact, however the history is read', async () => {
  await restartWith({ maxHistory: 500 });
  webMock.stubRequest('GET', '*');
  const { history } = webMock;
  let sent = 0;
  const sendMore = (count) => {
    const heads = Array.from({ length: count }, () => `GET /${++sent} HTTP/1.1\r\n`);
    return exchange(`${heads.join('\r\n')}Connection: close\r\n\r\n`);
  };
  await sendMore(520);

  const readings = [
    () => expect(history).toHaveLength(500),
    () => expect(history.first.path).toBe(`/${sent - 499}`),
    () => expect(500 in history).toBe(false),
    () => expect(Object.hasOwn(history, 500)).toBe(false),
    () => expect(Reflect.ownKeys(history)).not.toContain('500'),
    () => expect(inspect(history)).toContain('400 more items'),
    () => expect(() => webMock.assert.get(`/${sent - 500}`).wasRequested()).toThrow(/maxHistory has dropped/),
  ];
  for (const read of readings) {
    await sendMore(2);
    read();
  }

  await sendMore(2);
  webMock.resetHistory();
  await sendMore(1);
  expect(history.map(({ path }) => path)).toEqual([`/${sent}`]);
});
