import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import { expect, test } from 'vitest';
import { get, postJSON, send, statusOf, textOf } from '../../support/client.js';
import { file, jwtOf, keyFor, real, record, recordAndReplay } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const MISSING = { record: 'missing' };

test.each([
  ['in a header', keyFor(1), (token) => get('/new', { headers: { authorization: `Bearer ${token}` } })],
  ['in a query', keyFor(1), (token) => get(`/new?t=${encodeURIComponent(token)}`)],
  ['that is a JWT', jwtOf({ exp: 1 }), (token) => postJSON('/new', { token })],
])("'missing' never sends the upstream a stand-in %s", async (_where, token, call) => {
  real.stubRequest('*', '*').toRespond().withJSON({ access_token: token });
  const login = async () => (await (await get('/login')).json()).access_token;
  const before = await record(login);
  await expect(
    record(async () => [await textOf('/other'), await call(await login())], MISSING),
  ).rejects.toThrow("with 'all'");
  real.assert.request('*', '/new').wasNotRequested();
  expect(readFileSync(file, 'utf8')).toBe(before);
});

test.each([
  ['a second read', ['GET', 'PUT', 'GET'], ['old', '', 'new']],
  ['a read after a write', ['PUT', 'GET'], ['', 'new']],
])("'missing' sends %s upstream", async (_what, methods, expected) => {
  let value = 'old';
  real.stubRequest('PUT', '/a').toRespondWith(() => void (value = 'new'));
  real.stubRequest('GET', '/a').toRespondWith((_, response) => response.withBody(value));
  await record(() => textOf('/a'));
  const calls = async () => {
    const answers = [];
    for (const method of methods) answers.push(await textOf('/a', { method }));
    expect(answers).toEqual(expected);
  };
  await record(calls, MISSING);
  webMock.useRecording(file);
  await calls();
});

test("'missing' records anew what once timed out", async () => {
  real.stubRequest('GET', '/').toFail('hang').thenRespond(204);
  await record(() => get('/', { signal: AbortSignal.timeout(100) }).catch(() => {}));
  const { entries } = JSON.parse(await record(statusOf, MISSING)).log;
  expect(entries.map(({ response }) => response.status)).toEqual([204]);
});

test.each([
  ['whole', (response, text) => response.withBody(text, 'application/json')],
  ['compressed', (response, text) => response.withBody(text, 'application/json').withContentEncoding('gzip')],
  [
    'in pieces',
    (response, text) =>
      response.withStream(() => text.match(/.{1,7}/g)).withHeader('Content-Type', 'application/json'),
  ],
])("the upstream's URL in a body that comes %s, and in any header, leads here", async (_how, withText) => {
  const urlsAt = (base) => [`${base}/2`, `${base}/3`.replaceAll('/', '\\/'), `${real.baseURL}/v10`];
  const bodyAt = (base) => `["${urlsAt(base).join('","')}"]`;
  const upstream = real.urlFor('v1');
  withText(real.stubRequest('GET', '*').toRespond(), bodyAt(upstream)).withHeaders({
    'Operation-Location': `${upstream}/op`,
    'Set-Cookie': 'a=1; Domain=api.test; Path=/v1/x',
  });
  const calls = async () => {
    const response = await get();
    return [
      await response.text(),
      response.headers.get('operation-location'),
      response.headers.get('set-cookie').replace(/^[^;]*/, ''),
    ];
  };
  const { live, replayed } = await recordAndReplay(calls, { upstream });
  const expected = [bodyAt(webMock.baseURL), webMock.urlFor('op'), '; Path=/x'];
  expect([live, replayed]).toEqual([expected, expected]);
});

test('headers that only trace a call do not change the file', async () => {
  real.stubRequest('GET', '/').toRespondWith((_, response) => {
    for (const name of ['X-Request-Id', 'x-amzn-RequestId', 'CF-Ray', 'traceparent'])
      response.withHeader(name, Math.random());
  });
  expect(await record(textOf)).toBe(await record(textOf));
});

test('an event stream is replayed event by event', async () => {
  real
    .stubRequest('GET', '/')
    .toRespond()
    .withBody('data: 1\n\ndata: 2\r\ndata: 3\r\n\r\n', 'text/event-stream');
  await record(textOf);
  webMock.useRecording(file);
  const [response] = await once(http.get(webMock.baseURL), 'response');
  const pieces = [];
  await once(
    response.on('data', (bytes) => pieces.push(String(bytes))),
    'end',
  );
  expect(pieces).toEqual(['data: 1\n\n', 'data: 2\r\ndata: 3\r\n\r\n']);
});

test('requireAll names the entries that were never asked for', async () => {
  real.stubRequest('*', '*').toRespond();
  await record(async () => [await textOf('/a'), await textOf('/a'), await textOf('/b')]);
  webMock.useRecording(file, { requireAll: true });
  await textOf('/a');
  await textOf('/b');
  expect(() => webMock.verify()).toThrow(
    /1 recorded request never came:\n.*recordings.har, entry 2: GET \/a\n/,
  );
});

test('a recording of format 2 replays', async () => {
  webMock.useRecording('test/support/fixtures/format-2.har');
  const login = await (await postJSON('/login', { password: 'any' })).json();
  expect(login).toMatchObject({ otp: 0, next: webMock.urlFor('me') });
  expect(JSON.parse(Buffer.from(login.access_token.split('.')[1], 'base64url'))).toEqual({
    sub: '7',
    exp: 2_000_000_000,
  });
  const me = (token, range) => send({ path: '/me', headers: { authorization: `Bearer ${token}`, range } });
  const answers = [
    await me(login.refresh_token, 'bytes=0-1'),
    await me(login.access_token, 'bytes=1-2'),
    await me(login.access_token, 'bytes=0-1'),
  ];
  expect(answers).toMatchObject([{ status: 501 }, { status: 501 }, { status: 206, text: 'ab' }]);
});

test.each([
  [undefined, /needs a file here/],
  [{ record: 'all' }, /needs a file here/],
])('with no runner, useRecording(%j) throws', (options, message) => {
  expect(() => webMock.useRecording(...(options ? [options] : []))).toThrow(message);
});

test.each([
  [{ keep: { path: [] } }, /unknown option/],
  [{ remove: { headers: ['a b'] } }, /a header name/],
  [{ ignore: { path: ['/orders'] } }, /a path with a parameter/],
  [{ requireAll: 1 }, /true or false/],
])('%j throws', (options, message) => expect(() => webMock.useRecording(file, options)).toThrow(message));

test.each([
  ['percent-encoded', encodeURIComponent],
  ['in lower-case escapes', (url) => encodeURIComponent(url).toLowerCase()],
  ['encoded twice', (url) => encodeURIComponent(encodeURIComponent(url))],
])("the upstream's URL leads here from the query of a link, %s", async (_how, encode) => {
  const linksAt = (base) => {
    const url = `https://login.test/?back=${encode(`${base}/done`)}&other=${encode('http://localhost:1')}`;
    return { location: url, link: `<${url}>; rel="next"` };
  };
  real.stubRequest('GET', '/').toRespond(302).withHeaders(linksAt(real.baseURL));
  const { live, replayed } = await recordAndReplay(send);
  expect([live.headers, replayed.headers]).toMatchObject([
    linksAt(webMock.baseURL),
    linksAt(webMock.baseURL),
  ]);
});
