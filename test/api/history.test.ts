import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { exchange, get, multipart, post, send } from '../support/client.js';
import { webMock } from '../support/server.js';

test('the history is a live, read-only array in order of arrival', async () => {
  const { history } = webMock;
  expect([history, history.first, history.last]).toEqual([[], undefined, undefined]);
  webMock.stubRequest('GET', '/a');
  for (const path of ['/a', '/b', '/c']) await get(path);
  expect(Array.isArray(history)).toBe(true);
  expect(history.map(({ path, responseStatus }) => [path, responseStatus])).toEqual([
    ['/a', 200],
    ['/b', 501],
    ['/c', 501],
  ]);
  expect([history.first, history.last]).toEqual([history[0], history[2]]);
  expect(history.first).not.toEqual(history.last);
  for (const change of [() => history.pop(), () => history.reverse(), () => (history.length = 0)])
    expect(change).toThrow(/read-only/);
});

test('a request is in the history before its response is sent', async () => {
  webMock
    .stubRequest('GET', '/')
    .toRespondWith((request, response) => response.withJSON(webMock.history.last === request));
  expect(await (await get()).json()).toBe(true);
});

test('a request gives its parts as sent', async () => {
  const stub = webMock.stubRequest('PUT', '*');
  await exchange(
    'PUT //a/%C3%A9?q=a+b&q=%E9 HTTP/1.0\r\nX-Tag: a\r\nx-tag: b\r\nCookie: t=a=b; __proto__=p; t=2\r\n__proto__: h\r\n\r\n',
  );
  const request = webMock.history.last;
  expect(request).toMatchObject({
    method: 'PUT',
    httpVersion: '1.0',
    requestURI: '//a/%C3%A9?q=a+b&q=%E9',
    url: `${webMock.baseURL}//a/%C3%A9?q=a+b&q=%E9`,
    path: '//a/%C3%A9',
    aborted: false,
  });
  expect([request.stub === stub, request.signal.aborted]).toEqual([true, false]);
  expect(request.query.getAll('q')).toEqual(['a b', '%E9']);
  const { headers } = request;
  expect([
    headers.get('X-TAG'),
    headers.getAll('x-tag'),
    headers.get('no'),
    headers.has('constructor'),
  ]).toEqual(['a, b', ['a', 'b'], null, false]);
  expect([...headers].slice(0, 2)).toEqual([
    ['X-Tag', 'a'],
    ['x-tag', 'b'],
  ]);
  expect(headers.get('__proto__')).toBe('h');
  expect(Object.entries(request.cookies)).toEqual([
    ['t', 'a=b'],
    ['__proto__', 'p'],
  ]);
});

test('body has its coding undone, and rawBody has not', async () => {
  const packed = gzipSync('{"id":9007199254740993,"n":1.5}');
  await post('/', packed, { 'content-encoding': 'gzip' });
  const request = webMock.history.last;
  expect([request.rawBody, request.body.toString()]).toEqual([packed, request.text()]);
  expect(request.json()).toEqual({ id: 9007199254740993n, n: 1.5 });
});

test('xml() gives a plain object', async () => {
  await post('/', '<a id="1"><b>007</b><b>y</b><c x="1">&#233;</c><__proto__>p</__proto__></a>');
  expect(JSON.stringify(webMock.history.last.xml())).toBe(
    '{"a":{"@_id":"1","b":["007","y"],"c":{"@_x":"1","#text":"é"},"__proto__":"p"}}',
  );
});

test('formData() gives fields and whole files', async () => {
  const content = Buffer.from(Array.from({ length: 300_000 }, (_, i) => (i * 7) % 256));
  await send(
    await multipart([
      ['t', '1'],
      ['f', new Blob([content], { type: 'image/png' }), '猫.png'],
      ['t', '2'],
    ]),
  );
  const form = webMock.history.last.formData();
  expect([form.get('t'), form.getAll('t'), form.get('no'), form.has('f')]).toEqual([
    '1',
    ['1', '2'],
    null,
    true,
  ]);
  expect(form.get('f')).toMatchObject({ filename: '猫.png', contentType: 'image/png' });
  expect(form.get('f').content.equals(content)).toBe(true);
});

test('a body that does not parse throws with the request and the cause', async () => {
  await post('/a', '{');
  expect(() => webMock.history.last.json()).toThrow(/POST \/a: the body is not valid JSON/);
  expect(() => webMock.history.last.xml()).toThrow(/not valid XML/);
});

test('changing what a request gave does not change the history', async () => {
  await post('/?a=1', '{"a":1}');
  const request = webMock.history.last;
  request.json().a = 2;
  request.query.set('a', '2');
  expect(() => (request.method = 'GET')).toThrow();
  webMock.assert.post('/?a=1').withJSON('a', 1).wasRequested();
});

test('a printed request is short, and hides credentials', async () => {
  await post('/a', 'x'.repeat(100_000), { authorization: 'Bearer secret', cookie: 's=secret' });
  for (const text of [
    inspect(webMock.history.last),
    JSON.stringify(webMock.history.last),
    inspect(webMock.history),
  ]) {
    expect(text).toMatch(/POST[^]*\/a/);
    expect(text).not.toContain('secret');
    expect(text.length).toBeLessThan(1000);
  }
});
