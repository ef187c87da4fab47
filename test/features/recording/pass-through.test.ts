import { once } from 'node:events';
import http from 'node:http';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { runNode } from '../../support/child.js';
import { connect, get, send, statusOf } from '../../support/client.js';
import { nodeGet } from '../../support/origin.js';
import { gate } from '../../support/outcomes.js';
import { start, webMock } from '../../support/server.js';

test('the request and the answer keep their bytes and repeated headers, and lose those of the connection', async () => {
  const real = await start();
  const packed = gzipSync('hi');
  real
    .stubRequest('PUT', '/v1/a%2Fb?q=1')
    .toRespond(202, 'Taken')
    .withBody(packed)
    .withHeaders({
      'Content-Encoding': 'gzip',
      'Set-Cookie': ['a=1', 'b=é'],
      Connection: 'x-hop',
      'X-Hop': 1,
    });
  webMock.stubRequest('*', '*').toPassThrough(real.urlFor('v1/'));
  const headers = { 'content-encoding': 'gzip', 'x-a': ['1', '2'], connection: 'close, x-hop', 'x-hop': '1' };
  const answer = await send({ method: 'PUT', path: '/a%2Fb?q=1', headers, body: packed });

  expect(answer).toMatchObject({
    status: 202,
    reason: 'Taken',
    bytes: packed,
    headers: { 'set-cookie': ['a=1', 'b=é'] },
  });
  expect(answer.headers['x-hop']).toBeUndefined();
  const sent = real.assert
    .put('*')
    .withoutHeader('x-hop')
    .withHeader('host', `127.0.0.1:${real.port}`)
    .wasRequested();
  expect([sent.rawBody, sent.headers.getAll('x-a')]).toEqual([packed, ['1', '2']]);
});

test('a redirect is not followed, and its links lead back here', async () => {
  const real = await start();
  const link = (base) => `<${base}/p?n=2>; rel="next", <${real.baseURL}/v10>; rel="help"`;
  real
    .stubRequest('GET', '*')
    .toRespond(302)
    .withHeaders({ Location: real.urlFor('v1/b'), Link: link(real.urlFor('v1')) })
    .thenRespond(302)
    .withHeader('Location', '/v1/c');
  webMock.stubRequest('GET', '/').toRespond(503).thenPassThrough(real.urlFor('v1'));
  expect(await statusOf()).toBe(503);
  expect((await send()).headers).toMatchObject({
    location: webMock.urlFor('b'),
    link: link(webMock.baseURL),
  });
  expect((await send()).headers.location).toBe('/c');
});

test('it reaches an intercepted or proxied origin, under blockNetwork, and checks its certificate', async () => {
  const real = await start({ https: true });
  real.stubRequest('GET', '/').toRespond().withBody('real');
  const origin = `https://localhost:${real.port}`;
  webMock.intercept(origin);
  webMock.blockNetwork({ loopback: false });
  webMock.stubRequest('GET', '/').toPassThrough().thenPassThrough(undefined, { ca: real.certificate });
  expect((await fetch(origin)).status).toBe(502);
  expect(() => webMock.verify()).toThrow('To trust it, pass { ca }');
  expect(await nodeGet(origin)).toBe('real');

  const plain = await start();
  const proxy = (await webMock.proxyEnv()).http_proxy;
  await nodeGet(proxy, { path: plain.urlFor('/') });
  plain.assert.get('/').wasRequestedOnce();
});

test('the answer streams, with its trailers', async () => {
  const [real, { opened, open }] = [await start(), gate()];
  real
    .stubRequest('GET', '/')
    .toRespond()
    .withTrailer('X-Sum', 7)
    .withStream(async function* () {
      yield 'one';
      yield await opened;
    });
  webMock.stubRequest('GET', '/').toPassThrough(real.baseURL);
  const [response] = await once(http.get(webMock.baseURL), 'response');
  expect(String(await once(response, 'data'))).toBe('one');
  open('two');
  await once(response.resume(), 'end');
  expect(response.trailers).toEqual({ 'x-sum': '7' });
});

test.each([
  ['the client leaves', (socket) => socket.destroy()],
  ['the server resets', () => webMock.reset()],
])('a client that does not read holds the upstream back, which is cancelled when %s', async (_when, end) => {
  const real = await start();
  let pieces = 0;
  real
    .stubRequest('GET', '/')
    .toRespond()
    .withStream(function* () {
      while (pieces++ < 2000) yield Buffer.alloc(100_000);
    });
  webMock.stubRequest('GET', '/').toPassThrough(real.baseURL);
  const { socket } = await connect();
  socket.pause().write('GET / HTTP/1.1\r\n\r\n');
  const request = await real.assert.get('/').wasRequestedWithin(5000);
  await expect(real.idle({ timeout: 300 })).rejects.toThrow('in flight');
  expect(pieces).toBeLessThan(500);
  end(socket);
  await vi.waitFor(() => expect(request.aborted).toBe(true));
});

test('a large answer arrives whole', async () => {
  const real = await start();
  real.stubRequest('GET', '/').toRespond().withBody(Buffer.alloc(20_000_000, 7));
  webMock.stubRequest('GET', '/').toPassThrough(real.baseURL);
  expect((await send()).bytes.equals(Buffer.alloc(20_000_000, 7))).toBe(true);
});

test('an upstream that is down or breaks off fails verify()', async () => {
  const real = await start();
  real.stubRequest('GET', '/').toRespond().withBody('abcdef').cutAfter(3);
  webMock.stubRequest('GET', '/').toPassThrough(real.baseURL);
  await expect(send()).rejects.toThrow();
  expect(() => webMock.verify()).toThrow('broke off');
  await real.stop();
  expect(await statusOf()).toBe(502);
  expect(() => webMock.verify()).toThrow(/could not be reached.*ECONNREFUSED/);
});

test('HTTPS_PROXY is used, but not for loopback, and the global dispatcher is left alone', async () => {
  const [real, proxy] = [await start(), await start()];
  const code = `
    import dns from 'node:dns';
    import http from 'node:http';
    import { WebMock } from 'webmocks';
    dns.lookup = (host) => { throw new Error('No lookup may be made, but one was for ' + host); };
    const slots = () => [1, 2].map((n) => globalThis[Symbol.for('undici.globalDispatcher.' + n)]);
    const [before, webMock] = [slots(), await WebMock.start()];
    webMock.stubRequest('GET', '/').toPassThrough('${real.baseURL}').thenPassThrough('https://api.test');
    for (let i = 0; i < 2; i++) await new Promise((resolve) => http.get(webMock.baseURL, resolve));
    console.log(slots().every((it, i) => it === before[i]));
    await webMock.stop().catch(() => {});`;
  expect(
    await runNode(code, { env: { https_proxy: proxy.baseURL, http_proxy: proxy.baseURL, no_proxy: '' } }),
  ).toBe('true');
  expect([real.history.map(String), proxy.history.map(String)]).toEqual([
    ['GET /'],
    ['CONNECT api.test:443'],
  ]);
});

test('with nowhere to go, or a bad argument, it is an error', async () => {
  const stub = () => webMock.stubRequest('GET', '/');
  expect(() => stub().toPassThrough('localhost:1')).toThrow('http:// or https://');
  expect(() => stub().toPassThrough(webMock.baseURL, { ca: 'ca.pem' })).toThrow('read the file first');
  expect(() => stub().toPassThrough().withJSON({})).toThrow("the real server's response");
  expect((await get()).status).toBe(500);
  expect(() => webMock.verify()).toThrow('give an upstream');
});
