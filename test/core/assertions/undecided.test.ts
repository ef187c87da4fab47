import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import 'webmocks/vitest';
import { beginUpload, exchange, get, post, send } from '../../support/client.js';
import { expectUndecided, matches } from '../../support/matches.js';
import { restartWith, webMock } from '../../support/server.js';

const unreadable = (path = '/a', headers = {}) =>
  post(path, 'password=1', { 'content-encoding': 'made-up', ...headers });
const typed = (type, body) => ({ headers: { 'content-type': type }, body: Buffer.from(body, 'latin1') });

test.each([
  ['an unknown charset', (p) => p.withBody(/a/), typed('a/b; charset=nope', 'a'), /charset "nope"/],
  [
    'JSON in a code page',
    (p) => p.withJSON('city', 'Zürich'),
    typed('a/b', '{"city":"Zürich"}'),
    /offset 10 .*windows-1252/,
  ],
  ['XML in a code page', (p) => p.withXML('/a', 'ü'), typed('a/b', '<a>\xef\xbf\xbdü</a>'), /offset 6/],
  ['JSON in broken UTF-16', (p) => p.withJSON('$'), typed('a/b; charset=utf-16le', '[\0]\0\0'), /offset 4/],
  [
    'JSON that is gzipped unannounced',
    (p) => p.withJSON('$'),
    typed('application/json', gzipSync('1')),
    /offset 1/,
  ],
  ['a broken JSON line', (p) => p.withJSON('a'), typed('application/x-ndjson', '{"a":1}\n{"a"\n'), /line 2/],
  [
    'a predicate on the raw bytes',
    (p) => p.matching(({ body }) => body.includes('x')),
    { headers: { 'content-encoding': 'br' }, body: 'y' },
    /not valid br/,
  ],
  [
    'a file in an unknown charset',
    (p) => p.withFile('f', { content: /a/ }),
    typed(
      'multipart/form-data; boundary=b',
      '--b\r\nContent-Disposition: form-data; name=f; filename=f\r\nContent-Type: a/b; charset=nope\r\n\r\na\r\n--b--',
    ),
    /"nope"/,
  ],
])('%s is undecided', (_what, conditions, request, cause) => expectUndecided(conditions, request, cause));

test('json() throws on a byte that is not valid, and text() does not', async () => {
  await send(typed('application/json', '{"city":"Zürich"}'));
  expect(() => webMock.history.last.json()).toThrow(/not valid UTF-8 at offset 10 \(byte fc\)/);
  expect(webMock.history.last.text()).toBe('{"city":"Z\ufffdrich"}');
});

test('a body that was read and is no JSON or XML is a plain miss', async () => {
  for (const conditions of [(p) => p.withJSON('a'), (p) => p.withXML('/a')])
    expect(await matches(conditions, typed('image/png', '\x89PNG\xff\x00'))).toBe(false);
});

test('every finisher, wait and matcher with an upper bound throws', async () => {
  const stub = webMock.stubRequest('POST', '/a').withBody(/password/);
  const chain = webMock.assert.post('/a').withBody(/password/);
  const watching = chain.wasNotRequestedWithin(60_000);
  await unreadable();
  await expect(watching).rejects.toThrow(/cannot be known[^]*#1 POST \/a: .*"made-up"/);
  for (const subject of [stub, chain])
    expect(() => expect(subject).not.toHaveBeenRequested()).toThrow(/made-up/);
  expect(() => chain.wasRequested()).toThrow(/✗ body .*made-up/);

  await post('/a', 'password=1');
  expect(() => chain.wasRequestedOnce()).toThrow(/cannot be known/);
  expect(() => expect(chain).not.toHaveBeenRequestedTimes(2)).toThrow(/cannot be known/);
  chain.wasRequested();
  chain.wasRequestedTimes({ atMost: 2 });
});

test('a request that could not have matched anyway spoils nothing', async () => {
  await unreadable('/a', { 'x-a': '1' });
  const secret = (chain) => chain.withBody(/password/);
  secret(webMock.assert.post('/b')).wasNotRequested();
  secret(webMock.assert.post('/a')).withHeader('x-a', '2').wasNotRequested();
  secret(webMock.assert.post('/a'))
    .withHeader('x-a', (value) => value === '2')
    .wasNotRequested();
  webMock.assert.request(({ path }) => path === '/b').wasNotRequested();
  expect(webMock.assert.post('/a').wasRequestedOnce().rawBody).toHaveLength(10);
});

test('a body that is cut off or past the limit is undecided', async () => {
  await restartWith({ maxBodyBytes: 8 });
  (await beginUpload('/cut')).socket.end();
  await webMock.assert.post('/cut').wasRequestedWithin(5000);
  await post('/large', 'x'.repeat(9));
  expect(() => webMock.assert.post('/cut').withBody(/def/).wasNotRequested()).toThrow(/left after 3 bytes/);
  expect(() => webMock.assert.post('/large').withBody(/x/).wasNotRequested()).toThrow(/past maxBodyBytes/);
  expect(() => webMock.verify()).toThrow('413');
});

describe('a request that Node refuses', () => {
  test.each([
    ['DELETE', () => exchange('DELETE /x?q=\xc3\xa9 HTTP/1.1\r\nX-A: 1\r\n\r\n'), /percent-encode/],
    ['PATCH', () => get('/x?q=é', { method: 'patch' }), /upper case/],
  ])(
    'is in the history as %s, unmatched, with all but its first line undecided',
    async (method, request, cause) => {
      await restartWith({ strict: true });
      await request();
      const chain = webMock.assert.request(method, '/x');
      expect(chain.withQueryParam('q', 'é').wasRequestedOnce().responseStatus).toBe(400);
      for (const narrower of [
        chain,
        chain.withHeader('x-a'),
        chain.withoutHeader('x-b'),
        chain.withBody('a'),
        chain.matching(({ headers }) => headers.has('x-a')),
      ])
        expect(() => narrower.wasNotRequested()).toThrow(narrower === chain ? '(refused)' : cause);
      webMock.assert.get('/x').wasNotRequested();
      expect(() => webMock.assert.noUnmatchedRequests()).toThrow(cause);
      expect(() => webMock.verify()).toThrow(cause);
    },
  );

  test('is told apart from the request before it', async () => {
    await exchange('GET /first HTTP/1.1\r\n\r\nput /second HTTP/1.1\r\n\r\n');
    expect(webMock.history.map(String)).toEqual(['GET /first', 'PUT /second']);
  });

  test('is recorded once if its chunks are at fault', async () => {
    await exchange('POST /a HTTP/1.1\r\nX-A: 1\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n');
    await webMock.idle();
    expect(webMock.assert.post('/a').withHeader('x-a').wasRequestedOnce().responseStatus).toBe(400);
    expect(webMock.history).toHaveLength(1);
  });

  test('could be any request if its first line is lost', async () => {
    await exchange('nonsense\r\n\r\n');
    expect(() => webMock.assert.get('/a').wasNotRequested()).toThrow(/no readable first line/);
  });
});

test.each([
  [(p) => p.withBody('a').withBody('b'), (p) => p.withBody('a').withBody(/a/).withBody('a')],
  [
    (p) => p.withBody(Buffer.from('a')).withBody(Buffer.from('b')),
    (p) => p.withBody('a').withBody(Buffer.from('a')),
  ],
  [
    (p) => p.withJSONBody({ a: 1 }).withJSONBody({ a: 2 }),
    (p) => p.withJSONIncluding({ a: 1 }).withJSONIncluding({ b: 2 }),
  ],
  [
    (p) => p.withJSONIncluding({ b: 1 }).withJSONBody({ a: 1 }),
    (p) => p.withJSONBody({ a: 1, b: 1 }).withJSONIncluding({ b: 1 }),
  ],
  [(p) => p.withXMLBody('<a/>').withXMLBody('<b/>'), (p) => p.withXMLBody('<a/>').withXMLBody('<a></a>')],
  [(p) => p.withHeader('A').withoutHeader('a'), (p) => p.withHeader('a', '1').withHeader('a', '2')],
])('contradiction %# throws in an assertion, and its neighbour does not', (impossible, possible) => {
  expect(() => impossible(webMock.assert.post('/'))).toThrow('No request can have both');
  possible(webMock.assert.post('/')).wasNotRequested();
});
