import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import { describe, expect, test } from 'vitest';
import { exchange, get, send } from '../../support/client.js';
import { temporaryPath } from '../../support/files.js';
import { rejectionOf } from '../../support/outcomes.js';
import { restartWith, webMock } from '../../support/server.js';

describe.each([
  ['a body', (response) => response.withBody('ab'), 'ab'],
  ['a stream', (response) => response.withStream(() => ['a', 'b']), 'ab'],
  ['no body', (response) => response, ''],
])('trailers after %s', (_what, fill, text) => {
  const declare = () =>
    fill(webMock.stubRequest('*', '/').toRespond()).withTrailer('X-Sum', 7).withTrailer('X-N', ['a', 'b']);

  test('arrive on HTTP/1.1, and are left out where there are no chunks', async () => {
    declare();
    const [response] = await once(http.get(webMock.baseURL), 'response');
    expect([(await response.toArray()).join(''), response.headers.trailer, response.rawTrailers]).toEqual([
      text,
      'X-Sum, X-N',
      ['X-Sum', '7', 'X-N', 'a', 'X-N', 'b'],
    ]);
    expect(await exchange('GET / HTTP/1.0\r\n\r\n')).toMatch(new RegExp(`\r\n\r\n${text}$`));
    expect((await send({ method: 'HEAD' })).status).toBe(200);
  });

  test('arrive on HTTP/2', async () => {
    await restartWith({ http2: true });
    declare();
    const session = http2.connect(webMock.baseURL);
    const stream = session.request({});
    const [[trailers], pieces] = await Promise.all([once(stream, 'trailers'), stream.toArray()]);
    session.destroy();
    expect([pieces.join(''), trailers['x-sum'], trailers['x-n']]).toEqual([text, '7', 'a, b']);
  });
});

test.each([
  ['bytes=2-4', 206, '234', 'bytes 2-4/10'],
  ['bytes=8-', 206, '89', 'bytes 8-9/10'],
  ['bytes=-3', 206, '789', 'bytes 7-9/10'],
  ['bytes=-30', 206, '0123456789', 'bytes 0-9/10'],
  ['bytes=9-99, 50-60', 206, '9', 'bytes 9-9/10'],
  ['bytes=10-', 416, '', 'bytes */10'],
  ['bytes=-0', 416, '', 'bytes */10'],
  ...['bytes=4-2', 'bytes=-', 'items=0-1'].map((range) => [range, 200, '0123456789', undefined]),
])('Range: %s gives %i', async (range, status, text, contentRange) => {
  webMock.stubRequest('GET', '/').toRespond().withRanges().withBody('0123456789');
  const answer = await send({ headers: { range } });
  expect(answer).toMatchObject({
    status,
    text,
    headers: { 'accept-ranges': 'bytes', 'content-length': `${text.length}` },
  });
  expect(answer.headers['content-range']).toBe(contentRange);
});

test('a large file serves one range or several, unless If-Range is out of date', async () => {
  const file = temporaryPath('video.mp4');
  writeFileSync(file, `${'.'.repeat(3_000_000)}end`);
  webMock.stubRequest('GET', '/').withBodyFile(file).withHeader('ETag', '"1"').withRanges();
  expect((await send({ headers: { range: 'bytes=-4', 'if-range': '"1"' } })).text).toBe('.end');
  expect((await send({ headers: { range: 'bytes=-4', 'if-range': '"0"' } })).bytes).toHaveLength(3_000_003);
  const { headers, bytes } = await send({ headers: { range: 'bytes=0-0,-3' } });
  await send({ headers: { 'content-type': headers['content-type'] }, body: bytes });
  expect(
    webMock.history.last
      .parts()
      .map((part) => [part.contentType, part.headers.get('content-range'), `${part.content}`]),
  ).toEqual([
    ['video/mp4', 'bytes 0-0/3000003', '.'],
    ['video/mp4', 'bytes 3000000-3000002/3000003', 'end'],
  ]);
});

test('what cannot be framed throws when declared', () => {
  const response = () => webMock.stubRequest('GET', '/').toRespond();
  expect(() =>
    response()
      .withRanges()
      .withStream(() => []),
  ).toThrow('known length');
  expect(() => response().withTrailer('a', 1).withStatus(204)).toThrow('in chunks');
  expect(() => response().withTrailer('Content-Length', 1)).toThrow('frames the body');
  expect(() => response().withTrailer('a', 'b\n')).toThrow('no line break');
});

test('a responder can break the connection', async () => {
  webMock
    .stubRequest('GET', '/')
    .toRespondWith((_, response) => response.withDelay(1).fail('close'))
    .thenRespondWith(() => Response.error());
  expect([(await rejectionOf(get())).cause.code, (await rejectionOf(get())).cause.code]).toEqual([
    'UND_ERR_SOCKET',
    'ECONNRESET',
  ]);
});

test("withXML writes null, '', quotes and odd names as it reads them", async () => {
  const a = {
    '@_q': `'"\n`,
    '@_t': true,
    '@_e': '',
    n: null,
    e: '',
    o: {},
    constructor: "<'\r",
    '#text': 'x',
  };
  webMock
    .stubRequest('GET', '/')
    .toRespond()
    .withXML({ '?xml': { '@_version': '1.0' }, a });
  expect((await send()).text).toBe(
    `<?xml version="1.0"?><a q="'&quot;&#10;" t="true" e=""><n/><e></e><o></o><constructor>&lt;'&#13;</constructor>x</a>`,
  );
});
