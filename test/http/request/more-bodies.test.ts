import zlib from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { expectUndecided, matches, testMatches } from '../../support/matches.js';
import { restartWith, start, webMock } from '../../support/server.js';

const bytes = (text) => Buffer.from(text, 'latin1');
const coded = (coding, body, more = {}) => ({ headers: { 'content-encoding': coding, ...more }, body });
const multi = (body, type = 'form-data') => ({
  headers: { 'content-type': `multipart/${type}; boundary=b` },
  body: bytes(body),
});
const field = (name, rest) => `--b\r\nContent-Disposition: form-data; name="${name}"${rest}\r\n`;

function awsChunks(body, signature = '', trailer = '') {
  const pieces = [body.subarray(0, 3), body.subarray(3)].map(
    (it) => `${it.length.toString(16)}${signature}\r\n${it.toString('latin1')}\r\n`,
  );
  return bytes(`${pieces.join('')}0${signature}\r\n${trailer}\r\n`);
}

const secret = bytes('password=1');
testMatches([
  [
    'aws-chunked is undone',
    (p) => p.withBody('password=1'),
    [
      coded('aws-chunked', awsChunks(secret, '', 'x-amz-checksum-crc32:AAAAAA==\r\n')),
      {
        headers: { 'x-amz-content-sha256': 'STREAMING-AWS4-HMAC-SHA256-PAYLOAD' },
        body: awsChunks(secret, ';chunk-signature=ab'),
      },
      ...['gzip,aws-chunked', 'aws-chunked, gzip'].map((it) => coded(it, awsChunks(zlib.gzipSync(secret)))),
    ],
    [coded('aws-chunked', awsChunks(bytes('password=2')))],
    [
      coded('aws-chunked', awsChunks(secret).subarray(0, -6)),
      coded('aws-chunked', awsChunks(secret), { 'x-amz-decoded-content-length': 11 }),
    ],
  ],
  [
    'what follows compressed data is not passed over',
    (p) => p.withBody(/b/),
    [coded('gzip', Buffer.concat([zlib.gzipSync('a'), zlib.gzipSync('b')]))],
    [],
    [coded('deflate', Buffer.concat([zlib.deflateSync('a'), zlib.deflateSync('b')]))],
  ],
  [
    'withJSON holds for one JSON line',
    (p) => p.withJSON('$..secret'),
    [{ body: '{"a":1}\r\n\r\n{"secret":"s"}\n' }],
    [{ body: '{"a":1}\n{"b":2}' }, { body: '{"secret":1}\nprose' }],
  ],
  [
    'withJSONBody takes lines as an array',
    (p) => p.withJSONBody([{ a: 1 }, 2]),
    [{ body: '{"a":1}\n2\n' }],
    [{ body: '2\n{"a":1}' }],
  ],
  ...[{ a: 1 }, [{ a: 1 }]].map((value) => [
    `a single line is ${JSON.stringify(value)}`,
    (p) => p.withJSONIncluding(value),
    [{ headers: { 'content-type': 'application/x-ndjson' }, body: '{"a":1,"b":2}\n' }],
    [{ headers: { 'content-type': 'application/x-ndjson' }, body: '{"a":2}\n' }],
  ]),
  [
    'a field is found beside a nameless part, an empty part, padding and a preamble',
    (p) => p.withFormData('token', 'abc'),
    [
      multi(`--b\r\n\r\nnameless\r\n${field('token', '\r\n\r\nabc')}--b--`),
      multi(
        `hello\r\n${field('empty', '\r\n')}${field('token', '\r\n\r\nabc').replace('--b', '--b \t')}--b--\r\nbye`,
      ),
      multi(`${field('token', '\r\nContent-Transfer-Encoding: base64\r\n\r\nYWJj')}--b--`),
      multi(`${field('token', '\r\nContent-Type: application/octet-stream\r\n\r\nabc')}--b--`),
    ],
    [multi(`${field('token', '\r\n\r\nabc\r\n--bb')}--b--`)],
    [multi(`${field('token', '\r\n\r\nabc')}--b--`.replaceAll('\r', ''))],
  ],
  [
    'a part with headers and no body is empty',
    (p) => p.withFormData('a', ''),
    [multi(`${field('a', '\r\n')}--b--`)],
    [multi('--b--')],
  ],
  [
    'binary content with no file name is a file',
    (p) => p.withFile('a', { filename: '', content: bytes('\xff\xd8\x00\x80') }),
    ['\r\nContent-Type: application/octet-stream', ''].map((type) =>
      multi(`${field('a', `${type}\r\n\r\n\xff\xd8\x00\x80`)}--b--`),
    ),
    [multi(`${field('a', '\r\n\r\ntext')}--b--`)],
  ],
  [
    'the declaration and outer space are no nodes',
    (p) => p.withXML('count(/node())', 1),
    [{ body: '<?xml version="1.0"?>\n<!DOCTYPE a>\n<a/>\n' }],
    [{ body: '<!-- c --><a/>' }],
  ],
  [
    'a number has no exponent',
    (p) =>
      p
        .withXML('string(/a div 10000000)', '-0.0000001')
        .withXML('string(/a * 15000000000 * 100000000000)', '-1500000000000000000000'),
    [{ body: '<a>-1</a>' }],
    [{ body: '<a>1</a>' }],
  ],
]);

test('jsonLines() and parts() give what was sent', async () => {
  await send({ body: '{"a":9007199254740993}\n[]\n' });
  await send(
    multi(
      '--b\r\nContent-ID: <1>\r\nContent-Type: application/json\r\n\r\n{}\r\n--b\r\n\r\n\xff\r\n--b--',
      'related',
    ),
  );
  const [lines, related] = webMock.history;
  expect(lines.jsonLines()).toEqual([{ a: 9007199254740993n }, []]);
  expect(() => lines.json()).toThrow('use jsonLines()');
  expect(() => lines.parts()).toThrow('not multipart');
  expect(related.parts().map((part) => ({ ...part, headers: part.headers.get('Content-ID') }))).toEqual([
    {
      name: undefined,
      filename: undefined,
      contentType: 'application/json',
      headers: '<1>',
      content: bytes('{}'),
    },
    { name: undefined, filename: '', contentType: 'text/plain', headers: null, content: bytes('\xff') },
  ]);
});

test('maxBodyBytes holds inside aws-chunked', async () => {
  await restartWith({ maxBodyBytes: 100 });
  expect((await send(coded('gzip,aws-chunked', awsChunks(zlib.gzipSync('x'.repeat(101)))))).status).toBe(413);
  expect(() => webMock.verify()).toThrow('once decompressed');
});

describe('zstd', () => {
  // One frame with one raw block, which needs no compressor.
  const frame = (text) =>
    Buffer.concat([
      Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0x20, text.length, text.length * 8 + 1, 0, 0]),
      bytes(text),
    ]);

  test.runIf(zlib.zstdCompressSync)('is read to its last frame', async () => {
    const both = Buffer.concat([frame('ab'), zlib.zstdCompressSync('cd')]);
    expect(await matches((p) => p.withBody('abcd'), coded('zstd', both))).toBe(true);
    await expectUndecided((p) => p.withBody(/d/), coded('zstd', both.subarray(0, -1)), /not valid zstd/);
  });

  test.each([
    ['zstd', frame('hi')],
    ['made-up', bytes('xx')],
  ])('in a relayed Response, %s is decoded or keeps its header', async (coding, body) => {
    const real = await start();
    real.stubRequest('GET', '/').toRespond().withHeader('Content-Encoding', coding).withBody(body);
    webMock.stubRequest('GET', '/').toRespondWith(() => fetch(real.baseURL));
    const answer = await send();
    expect([
      [coding, body],
      [undefined, bytes('hi')],
    ]).toContainEqual([answer.headers['content-encoding'], answer.bytes]);
  });
});

const FORMS = [
  ['application/json', (v) => `{"k":"${v}"}`, (v) => (p) => p.withJSON('k', v)],
  ['application/x-ndjson', (v) => `{"a":1}\n{"k":"${v}"}\n`, (v) => (p) => p.withJSON('k', v)],
  ['application/xml', (v) => `<k>${v}</k>`, (v) => (p) => p.withXML('/k', v)],
  ['application/x-www-form-urlencoded', (v) => `k=${v}`, (v) => (p) => p.withFormData('k', v)],
  [
    'multipart/form-data; boundary=b',
    (v) => `${field('k', `\r\n\r\n${v}`)}--b--`,
    (v) => (p) => p.withFormData('k', v),
  ],
  ['text/plain', (v) => v, (v) => (p) => p.withBody(v)],
];
const CODINGS = [
  ['identity', (it) => it],
  ['gzip', zlib.gzipSync],
  ['deflate', zlib.deflateSync],
  ['br', zlib.brotliCompressSync],
  ['aws-chunked', awsChunks],
  ['gzip,aws-chunked', (it) => awsChunks(zlib.gzipSync(it))],
  ...(zlib.zstdCompressSync ? [['zstd', zlib.zstdCompressSync]] : []),
];
// Each gives the damaged request, or nothing where the damage would leave a whole body that says something else.
const DAMAGES = [
  ({ headers, body }) => ({ headers: { ...headers, 'content-encoding': 'made-up' }, body }),
  ({ headers, body }) => ({
    headers: { ...headers, 'content-encoding': `${headers['content-encoding']},gzip` },
    body,
  }),
  ({ headers, body }) => ({
    headers: { ...headers, 'content-type': `${headers['content-type']}; charset=nope` },
    body,
  }),
  ({ headers, body }, { at, framed }) =>
    framed && { headers, body: body.subarray(0, 1 + (at % (body.length - 1))) },
  ({ headers, body }, { at, coding }) =>
    /^(?:gzip|deflate)$/.test(coding) && {
      headers,
      body: body.map((byte, i) => (i === at % body.length ? ~byte : byte)),
    },
  ({ headers, body }, { type }) =>
    /boundary/.test(type) && { headers: { ...headers, 'content-type': `${type}x` }, body },
  ({ headers }, { type, text, encode }) => /json|xml/.test(type) && { headers, body: encode(bytes(text)) },
];

test('no damage to a coding, charset or framing lets wasNotRequested() pass', () =>
  fc.assert(
    fc.asyncProperty(
      ...[FORMS, CODINGS, DAMAGES].map((list) => fc.constantFrom(...list)),
      fc.stringMatching(/^[a-z]{3,20}é[a-z]{0,5}$/),
      fc.nat(),
      async ([type, write, conditionsFor], [coding, encode], damage, value, at) => {
        const [text, conditions] = [write(value), conditionsFor(value)];
        const whole = coded(coding, encode(Buffer.from(text)), { 'content-type': type });
        const damaged = damage(whole, {
          at,
          type,
          text,
          coding,
          encode,
          framed: coding !== 'identity' || /boundary/.test(type),
        });
        fc.pre(Boolean(damaged));
        expect(await matches(conditions, whole)).toBe(true);
        webMock.reset();
        await send(damaged);
        expect(() => conditions(webMock.assert.post('/')).wasNotRequested()).toThrow(/not to be requested/);
      },
    ),
    { seed: 10, numRuns: 500 },
  ));
