import { STATUS_CODES } from 'node:http';
import { expect, test } from 'vitest';
import { Status } from 'webmocks';
import { connect, exchange, get, send } from '../../support/client.js';
import { webMock } from '../../support/server.js';

const respond = (...args) => webMock.stubRequest('*', '*').toRespond(...args);

test('a stub with no response gives an empty 200 of text/plain', async () => {
  webMock.stubRequest('GET', '/');
  expect(await send()).toMatchObject({
    status: 200,
    reason: 'OK',
    text: '',
    headers: { 'content-type': 'text/plain' },
  });
});

test('with no match the answer is 501, with the report as text', async () => {
  expect(await send({ path: '/a' })).toMatchObject({
    status: 501,
    reason: 'Not Implemented',
    text: expect.stringContaining('No stub matched GET /a.'),
    headers: { 'content-type': 'text/plain; charset=utf-8' },
  });
});

test('Status names every registered code that Node knows, and the older names', () => {
  const registered = Object.keys(STATUS_CODES)
    .map(Number)
    .filter((code) => code !== 509);
  expect(Object.values(Status)).toEqual(expect.arrayContaining(registered));
  const names = new Map(Object.entries(Status).map(([name, code]) => [name.toLowerCase(), code]));
  for (const code of registered)
    expect(names.get(STATUS_CODES[code].replace(/\W/g, '').toLowerCase())).toBe(code);
  expect(Status).toMatchObject({
    OK: 200,
    RequestURITooLong: 414,
    RequestedRangeNotSatisfiable: 416,
    NetworkConnectTimeoutError: 599,
  });
});

test('a status has its usual reason phrase unless one is given', async () => {
  const response = respond(Status.NotFound);
  expect(await send()).toMatchObject({ status: 404, reason: 'Not Found' });
  response.withStatus(799, 'Très odd');
  expect(await send()).toMatchObject({ status: 799, reason: 'Très odd' });
});

test('a second header adds a line, but Content-Type is replaced', async () => {
  respond()
    .withHeader('Set-Cookie', 'a=1')
    .withHeaders({ 'Set-Cookie': ['b=2'], 'X-N': 7, 'X-None': null, 'content-type': 'a/a' })
    .withHeaders(
      new Headers([
        ['set-cookie', 'c=3'],
        ['content-type', 'b/b'],
      ]),
    );
  const { headers, rawHeaders } = await send();
  expect(headers).toMatchObject({ 'set-cookie': ['a=1', 'b=2', 'c=3'], 'x-n': '7', 'content-type': 'b/b' });
  expect(headers).not.toHaveProperty('x-none');
  expect(rawHeaders).not.toContain('a/a');
});

test.each([
  ['text', (response) => response.withBody('a')],
  ['bytes', (response) => response.withBody('é')],
  ['a stream', (response) => response.withStream(() => ['a'])],
])('a Latin-1 header arrives intact before %s', async (_what, body) => {
  body(respond().withHeader('Content-Disposition', 'attachment; filename="é.txt"'));
  expect((await send()).headers['content-disposition']).toBe('attachment; filename="é.txt"');
});

test('Content-Length counts bytes, and the connection serves a second request', async () => {
  respond().withBody('€');
  const connection = await connect();
  connection.socket.write('GET / HTTP/1.1\r\n\r\n');
  expect(await connection.until(/\xac$/)).toContain('Content-Length: 3\r\n');
  connection.socket.write('GET / HTTP/1.1\r\n\r\n');
  expect(await connection.until(/\xacHTTP[^]*\xac$/)).toMatch(/\xacHTTP\/1.1 200/);
});

test('HEAD gets the given Content-Length once, and no body', async () => {
  respond().withBody('abc').withHeader('Content-Length', 1).withHeader('Content-Length', 2048);
  const response = await exchange('HEAD / HTTP/1.1\r\nConnection: close\r\n\r\n');
  expect(response.match(/content-length.*/gi)).toEqual(['Content-Length: 2048']);
  expect(response).toMatch(/\r\n\r\n$/);
});

test('HEAD gets the length that GET would', async () => {
  respond().withBody('abc');
  expect(await send({ method: 'HEAD' })).toMatchObject({ text: '', headers: { 'content-length': '3' } });
});

test.each([204, 304])('%i has no body and no Content-Length', async (status) => {
  respond(status).withBody('abc');
  const response = await exchange('GET / HTTP/1.1\r\nConnection: close\r\n\r\n');
  expect(response).not.toMatch(/content-length|transfer-encoding|abc/i);
});

test('a Content-Length that is too large is sent as given, and the client is not left waiting', async () => {
  respond().withBody('abc').withHeader('Content-Length', 10);
  const response = await get();
  expect(response.headers.get('content-length')).toBe('10');
  await expect(response.text()).rejects.toThrow();
});

test('a Transfer-Encoding of the user takes the place of Content-Length', async () => {
  respond().withBody('abc').withHeader('Transfer-Encoding', 'chunked');
  const { headers, text } = await send();
  expect([headers['content-length'], text]).toEqual([undefined, 'abc']);
});

test.each([
  ['a 1xx status', () => respond(Status.Continue), /not a final response/],
  ['a body as the status', () => respond({ id: 1 }), /withBody or withJSON/],
  ['a body as the reason', () => respond(200, { id: 1 }), /withBody or withJSON/],
  ['a line break in the reason', () => respond(200, 'a\r\nb'), /line break/],
  ['an invalid header name', () => respond().withHeader('a b', 'c'), /header name/],
  ['a line break in a header', () => respond().withHeader('a', 'b\r\nc: d'), /line break/],
  ['a header outside Latin-1', () => respond().withHeader('a', '€'), /Percent-encode/],
  ['an undefined header', () => respond().withHeader('a', undefined), /undefined/],
  ['a condition after toRespond', () => respond().withHeader('a', /b/), /before toRespond/],
])('%s throws when declared', (_mistake, declare, message) => {
  expect(declare).toThrow(message);
});

test('a second response on one stub throws', () => {
  const stub = webMock.stubRequest('GET', '/');
  stub.toRespond();
  for (const again of [
    () => stub.toRespond(),
    () => stub.toRespondWith(() => {}),
    () => stub.toFail('close'),
  ]) {
    expect(again).toThrow(/thenRespond/);
  }
});

test('no builder has a then, so an async function can return one', async () => {
  const stub = webMock.stubRequest('GET', '/');
  const response = stub.toRespond();
  expect(await Promise.all([stub, response])).toEqual([stub, response]);
  expect(['then' in stub, 'then' in response]).toEqual([false, false]);
});
