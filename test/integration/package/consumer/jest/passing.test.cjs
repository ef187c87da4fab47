const https = require('node:https');
const { gzipSync } = require('node:zlib');
const { Status, WebMock } = require('webmocks');
const { useWebMock } = require('webmocks/jest');
const { send } = require('./send.cjs');

const webMock = useWebMock({ cors: true });
const real = useWebMock();
// The jsdom of Jest 29 has none.
if (typeof window === 'object') URL.canParse = undefined;
const hasFetch = typeof fetch === 'function';

test.each([
  ['a JSONPath', (p) => p.withJSON('$.a[?@.n > 1].n', 2), '{"a":[{"n":2}]}', '{"a":[{"n":1}]}'],
  ['a script filter', (p) => p.withJSON('$.a[?(@.n === 2)]'), '{"a":[{"n":2}]}', '{"a":[{"n":1}]}'],
  [
    'matchers',
    (p) => p.withJSONBody({ a: expect.any(Array), b: expect.any(Object), c: /x/ }),
    '{"a":[],"b":{},"c":"x"}',
    '{"a":1,"b":{},"c":"x"}',
  ],
  [
    'a big integer',
    (p) => p.withJSON('n', 9007199254740993n),
    '{"n":9007199254740993}',
    '{"n":9007199254740992}',
  ],
  ['an XPath', (p) => p.withXML('/a/b', 1), '<a xmlns="u"><b>1</b></a>', '<a/>'],
  ['UTF-16', (p) => p.withXMLBody('<a/>'), Buffer.from('\ufeff<a/>', 'utf16le'), '<b/>'],
  ['a Buffer', (p) => p.withBody(Buffer.from('a')), 'a', 'b'],
  ['a Uint8Array', (p) => p.withBody(new Uint8Array([97])), 'a', 'b'],
])('%s matches and misses', async (_what, conditions, hit, miss) => {
  const stub = conditions(webMock.stubRequest('POST', '/')).toRespond(Status.Created);
  expect([(await send(webMock.baseURL, hit)).status, (await send(webMock.baseURL, miss)).status]).toEqual([
    201, 501,
  ]);
  expect(stub).toHaveBeenRequestedTimes(1);
  expect(conditions(webMock.assert.post('/'))).not.toHaveBeenRequestedTimes(2);
});

test('a gzipped multipart body matches', async () => {
  const body = '--b\r\nContent-Disposition: form-data; name="f"; filename="é.txt"\r\n\r\nhi\r\n--b--\r\n';
  await send(webMock.baseURL, gzipSync(body), {
    'content-type': 'multipart/form-data; boundary=b',
    'content-encoding': 'gzip',
  });
  webMock.assert.post('/').withFile('f', { filename: 'é.txt', content: 'hi' }).wasRequested();
  webMock.assert.post('/').withFile('g').wasNotRequested();
});

test("what a request gives is of the test's own realm", async () => {
  await send(webMock.urlFor('a', new URLSearchParams('q=1')), '{"a":[{}]}');
  const request = webMock.history.last;
  expect(request.json()).toStrictEqual({ a: [{}] });
  expect(request.query.getAll('q')).toEqual(['1']);
});

test('files, streams and cancelled work', async () => {
  webMock.stubRequest('GET', '/file').withBodyFile('package.json');
  webMock
    .stubRequest('GET', '/stream')
    .toRespond()
    .withStream(() => ['a', new Uint8Array([98])]);
  webMock.stubRequest('GET', '/slow').toRespond().withDelay(60_000);
  expect(JSON.parse((await send(webMock.urlFor('file'))).text).private).toBe(true);
  expect((await send(webMock.urlFor('stream'))).text).toBe('ab');
  send(webMock.urlFor('slow')).catch(() => {});
  await webMock.assert.get('/slow').wasRequestedWithin(5000);
});

test('https makes a certificate that a client can check', async () => {
  const server = await WebMock.start({ https: true });
  const response = await new Promise((resolve, reject) =>
    https.get(server.baseURL, { ca: server.certificate }, resolve).on('error', reject),
  );
  await response.toArray();
  await server.stop();
  expect(response.statusCode).toBe(501);
});

test('an intercepted origin receives nothing, until it is released', async () => {
  const clients = hasFetch ? [send, fetch] : [send];
  const release = webMock.intercept(real.baseURL);
  for (const client of clients) await client(real.baseURL);
  expect([webMock.history.length, real.history.length]).toEqual([clients.length, 0]);
  release();
  for (const client of clients) await client(real.baseURL);
  expect([webMock.history.length, real.history.length]).toEqual([clients.length, clients.length]);
});

test("the environment's own client is served", async () => {
  webMock
    .stubRequest('PUT', '/')
    .toRespondWith((_, response) => (hasFetch ? new Response('ok') : response.withBody('ok')));
  const text = hasFetch
    ? (await fetch(webMock.baseURL, { method: 'PUT' })).text()
    : new Promise((resolve) => {
        const request = new XMLHttpRequest();
        request.onloadend = () => resolve(request.responseText);
        request.open('PUT', webMock.baseURL);
        request.send();
      });
  expect(await text).toBe('ok');
});

describe('an afterEach that comes after useWebMock', () => {
  const server = useWebMock();
  afterEach(() => void server.assert.get('/').wasRequestedOnce());
  test.each([1, 2])('sees the history of test %i', async () =>
    expect((await send(server.baseURL)).status).toBe(501),
  );
});
