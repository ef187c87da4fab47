import { expect, test } from 'vitest';
import { get, postJSON, send, statusOf, textOf } from '../../support/client.js';
import { start, webMock } from '../../support/server.js';

const respondWith = (responder) => webMock.stubRequest('*', '/:id').toRespondWith(responder);

test('a responder fills in a fresh builder for each request', async () => {
  respondWith((request, response) => {
    if (request.params.id === 'a') response.withStatus(201).withHeader('X-Only', 'a');
    response.withHeader('X-Echo', request.headers.get('x-echo')).withJSON(request.json());
  });
  const first = await postJSON('/a', [1], { 'x-echo': 'e' });
  expect([first.status, first.headers.get('x-echo'), await first.json()]).toEqual([201, 'e', [1]]);
  const second = await postJSON('/b', [2]);
  expect([second.status, second.headers.has('x-only'), second.headers.has('x-echo')]).toEqual([
    200,
    false,
    false,
  ]);
});

test('a responder may be async, and may return its builder', async () => {
  respondWith(async (_request, response) => response.withBody(await Promise.resolve('late')).withDelay(1));
  expect(await textOf('/a')).toBe('late');
});

test('a responder may return a Fetch Response', async () => {
  const headers = [
    ['set-cookie', 'a=1'],
    ['set-cookie', 'b=2'],
  ];
  respondWith(() => Response.json({ a: 1 }, { status: 418, statusText: 'Tea', headers }));
  expect(await send({ path: '/a' })).toMatchObject({
    status: 418,
    reason: 'Tea',
    text: '{"a":1}',
    headers: { 'content-type': 'application/json', 'set-cookie': ['a=1', 'b=2'] },
  });
});

test('a Response with no body has no type', async () => {
  respondWith(() => new Response(null, { status: 202 }));
  const { status, headers } = await send({ path: '/a' });
  expect([status, headers['content-type'], headers['content-length']]).toEqual([202, undefined, '0']);
});

test('a Response from fetch is passed on without its stale encoding', async () => {
  const upstream = await start();
  upstream.stubRequest('GET', '/').toRespond().withBody('packed').withContentEncoding('gzip');
  respondWith(() => fetch(upstream.baseURL));
  expect(await textOf('/a')).toBe('packed');
});

test('a by-product of an arrow function is no response', async () => {
  const seen = [];
  respondWith((request) => seen.push(request.path));
  expect([await statusOf('/a'), seen]).toEqual([200, ['/a']]);
});

const shared = new Response('once');

test.each([
  ['returns data', () => ({ id: 1 }), /response\.withJSON/],
  ['returns text', () => 'body', /response\.withJSON/],
  ['calls once()', (_request, response) => response.once(), /inside a responder/],
  ['calls thenRespond()', (_request, response) => response.thenRespond(), /inside a responder/],
  ['returns a used Response', async () => (await shared.text(), shared), /read already/],
  ['rejects', () => Promise.reject(new Error('later')), /later/],
])('a responder that %s gives 500 and reaches verify()', async (_what, responder, message) => {
  respondWith(responder);
  const response = await get('/a');
  expect([response.status, await response.text()]).toEqual([500, expect.stringMatching(message)]);
  expect(() => webMock.verify()).toThrow(message);
});

test('content after a responder or a fault throws, rather than being ignored', () => {
  expect(() => respondWith(() => {}).withBody('a')).toThrow(/second argument/);
  expect(() => webMock.stubRequest('GET', '/').toFail('close').withStatus(500)).toThrow(/cutAfter/);
});

test("a Response's body is never cut at a length that it carries", async () => {
  const withHeaders = (body, headers) =>
    new Response(body, { headers: { 'content-length': '4', ...headers } });
  const responses = {
    longer: () => withHeaders('more than four'),
    pieces: () => withHeaders(ReadableStream.from([Buffer.from('more '), Buffer.from('than four')])),
    copied: () => withHeaders('few', { date: new Date().toUTCString() }),
    broken: () => withHeaders('few'),
  };
  respondWith(({ params }) => responses[params.id]());
  const bodyOf = async (path) => (await fetch(webMock.urlFor(path))).text();
  expect([await bodyOf('longer'), await bodyOf('pieces')]).toEqual(['more than four', 'more than four']);
  expect(await bodyOf('copied')).toBe('few');
  await expect(bodyOf('broken')).rejects.toThrow();
});
