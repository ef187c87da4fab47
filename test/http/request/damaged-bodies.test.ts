import zlib from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { matches } from '../../support/matches.js';
import { awsChunks, bytes, coded, field } from '../../support/requests.js';
import { webMock } from '../../support/server.js';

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
