import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { get, multipart, send } from '../../support/client.js';
import { start, webMock } from '../../support/server.js';

const converted = async (request) => {
  await send(await request);
  return webMock.history.last.toFetchRequest();
};

test('it has the decoded body, headers that fit it, and is new at each call', async () => {
  const headers = {
    'content-encoding': 'gzip',
    'transfer-encoding': 'chunked',
    cookie: 'a=1',
    x: ['1', '2'],
  };
  const request = await converted({ method: 'PUT', path: '/a?b=1', headers, body: gzipSync('{"n":1}') });

  expect(request).toBeInstanceOf(Request);
  expect([request.method, request.url, await request.json()]).toEqual([
    'PUT',
    webMock.urlFor('a?b=1'),
    { n: 1 },
  ]);
  expect(Object.fromEntries(request.headers)).toEqual({
    connection: 'close',
    'content-length': '7',
    cookie: 'a=1',
    host: `127.0.0.1:${webMock.port}`,
    x: '1, 2',
  });
  expect(await webMock.history.last.toFetchRequest().text()).toBe('{"n":1}');
});

test('a form with a file reads as one', async () => {
  const request = await converted(multipart([['file', new Blob(['abc']), 'a.txt']]));
  expect(await (await request.formData()).get('file').text()).toBe('abc');
});

test('an intercepted request has the URL that the client named', async () => {
  const origin = `https://localhost:${(await start()).port}`;
  webMock.intercept(origin);
  await fetch(`${origin}/a`);
  expect(webMock.history.last.toFetchRequest().url).toBe(`${origin}/a`);
});

test('a GET loses the body that no Request can have, and a TRACE keeps its method', async () => {
  const request = await converted({ method: 'GET', headers: { 'content-length': 1 }, body: 'x' });
  expect([request.body, request.headers.has('content-length')]).toEqual([null, false]);
  expect((await converted({ method: 'TRACE' })).method).toBe('TRACE');
});

test('a body that cannot be decoded throws with the cause', async () => {
  await expect(converted({ headers: { 'content-encoding': 'made-up' }, body: 'x' })).rejects.toThrow(
    /toFetchRequest\(\) failed.*made-up/,
  );
});

test('its signal fires when the exchange is cancelled', async () => {
  webMock.stubRequest('GET', '/').toFail('hang');
  const pending = get().catch(() => {});
  const { signal } = (await webMock.assert.get('/').wasRequestedWithin(5000)).toFetchRequest();
  expect(signal.aborted).toBe(false);
  webMock.reset();
  await pending;
  expect(signal.aborted).toBe(true);
});

test("a request's headers and body go into the platform's classes, and the headers stay read-only", async () => {
  await send({ headers: { A: '1' }, body: 'abc' });
  const { headers, body } = webMock.history.last;
  expect([new Headers(headers).get('a'), await new Response(body).text()]).toEqual(['1', 'abc']);

  const seen = [];
  headers.forEach((value, name) => seen.push([name, value]));
  expect([seen[0], [...headers.keys()][0], [...headers.values()][0]]).toEqual([['A', '1'], 'A', '1']);
  expect(() => headers.set('A', '2')).toThrow('new Headers(request.headers)');
});
