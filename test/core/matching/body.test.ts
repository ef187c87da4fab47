import { expect, test } from 'vitest';
import { multipart } from '../../support/client.js';
import { matches, testMatches, testRefusals } from '../../support/matches.js';
import { webMock } from '../../support/server.js';

const form = (body, charset = '') => ({
  body,
  headers: { 'content-type': `application/x-www-form-urlencoded${charset}` },
});
const png = Buffer.from([0x89, 0x50, 0, 0xff, 13, 10, 45, 45, 13, 10]);
const image = (name = 'a.png', bytes = png, type = 'image/png') => ['pic', new Blob([bytes], { type }), name];
const handWritten = (disposition, content = 'x', more = '') => ({
  headers: { 'content-type': 'multipart/form-data; boundary="b;1"' },
  body: Buffer.from(
    `--b;1\r\nContent-Disposition: form-data; ${disposition}\r\n${more}\r\n${content}\r\n--b;1--\r\n`,
    'latin1',
  ),
});

testMatches([
  ['text matches whole', (p) => p.withBody('hi'), [{ body: 'hi' }], [{ body: 'hi\n' }, {}]],
  ['empty text matches no body', (p) => p.withBody(''), [{}, { body: '' }], [{ body: ' ' }]],
  ["'*' matches any body that is there", (p) => p.withBody('*'), [{ body: png }], [{}]],
  ['a RegExp searches', (p) => p.withBody(/b+/), [{ body: 'abbc' }], [{ body: 'ac' }]],
  ['a predicate gets the text', (p) => p.withBody((text) => text === 'é'), [{ body: 'é' }], [{ body: 'e' }]],
  ['bytes are equal', (p) => p.withBody(new Uint8Array(png)), [{ body: png }], [{ body: png.subarray(1) }]],
  [
    'a form field is decoded',
    (p) => p.withFormData('a b', 'é&'),
    [form('x=1&a+b=%C3%A9%26')],
    [form('a+b=%C3%A9&'), {}],
  ],
  ['one of repeated fields matches', (p) => p.withFormData('t', 2), [form('t=1&t=2')], [form('t=1')]],
  [
    'an array is exactly these fields',
    (p) => p.withFormData('t', [1, 2]),
    [form('t=1&t=2')],
    [form('t=2&t=1')],
  ],
  ['a field can be present', (p) => p.withFormData('constructor'), [form('constructor=')], [form('a=1')]],
  [
    'a form follows its charset',
    (p) => p.withFormData('n', 'é€'),
    [
      form('n=%E9%80', '; charset=windows-1252'),
      form('_charset_=windows-1252&n=%E9%80'),
      form('\ufeffn=%C3%A9%E2%82%AC\r\n'),
    ],
    [form('n=%E9%80')],
  ],
  [
    'multipart fields and files match together',
    (p) =>
      p
        .withFormData('title', 'é\r\n')
        .withFormData('tag', 'b')
        .withFormData('none', '')
        .withFile('pic', { filename: 'ä "1".png', contentType: 'image/png', content: png }),
    [
      multipart([
        ['title', 'é\r\n'],
        ['tag', 'a'],
        ['none', ''],
        ['tag', 'b'],
        image('other.png'),
        image('ä "1".png'),
      ]),
    ],
    [multipart([['title', 'é\r\n'], ['tag', 'b'], ['none', ''], image('ä "1".png', png.subarray(1))])],
  ],
  [
    'a file can be present',
    (p) => p.withFile('pic'),
    [multipart([image()]), multipart([image('e', Buffer.alloc(0))])],
    [multipart([['pic', 'text']]), form('pic=1')],
  ],
  [
    'a file is no text field',
    (p) => p.withFormData('pic', 'x'),
    [multipart([['pic', 'x']])],
    [multipart([image('x', Buffer.from('x'))])],
  ],
  [
    "a file's text takes matchers",
    (p) => p.withFile('pic', { content: /^é/ }),
    [multipart([image('a', Buffer.from('é!'))])],
    [multipart([image()])],
  ],
  [
    'a file name is read as .NET, Java and Python write it',
    (p) => p.withFile('f', { filename: 'é.txt' }),
    [
      handWritten(`name=f; filename="=?utf-8?B?w6kudHh0?="; filename*=utf-8''%C3%A9.txt`),
      handWritten('name=f; filename="=?utf-8?B?w6kudHh0?="'),
      handWritten('name="f"; filename="\xe9.txt"'),
    ],
    [handWritten('name="f"; filename="e.txt"')],
  ],
  [
    'a file name may hold backslashes, escaped or not',
    (p) => p.withFile('f', { filename: 'C:\\a "b"\\' }),
    [
      handWritten('name="f"; filename="C:\\a %22b%22\\"'),
      handWritten('filename="C:\\\\a \\"b\\"\\\\"; name="f"'),
    ],
    [handWritten('name="f"; filename="C:a %22b%22"')],
  ],
  [
    'a multipart field follows its own charset',
    (p) => p.withFormData('n', 'é'),
    [handWritten('name="n"', '\xe9', 'Content-Type: text/plain; charset=ISO-8859-1\r\n')],
    [handWritten('name="n"', '\xe9')],
  ],
  [
    'a broken multipart body is undecided',
    (p) => p.withFormData('n'),
    [handWritten('name="n"')],
    [],
    [
      { ...handWritten('name="n"'), headers: { 'content-type': 'multipart/form-data' } },
      { ...handWritten('name="n"'), body: handWritten('name="n"').body.subarray(0, -8) },
    ],
  ],
]);

test('on a stub, withBody and withFormData replace each other and nothing else', async () => {
  webMock
    .stubRequest('POST', '/a')
    .withBody('never')
    .withHeader('x-a')
    .withFormData('a', 1)
    .withFormData('b', 2);
  webMock.stubRequest('POST', '/b').withFormData('never').withBody('text');
  const status = async (path, body, headers = {}) =>
    (await fetch(webMock.urlFor(path), { method: 'POST', body, headers })).status;
  expect(await status('a', 'a=1&b=2', { 'x-a': '1' })).toBe(200);
  expect(await status('a', 'a=1&b=2')).toBe(501);
  expect(await status('a', 'b=2', { 'x-a': '1' })).toBe(501);
  expect(await status('b', 'text')).toBe(200);
});

test('in an assertion, withBody with withFormData throws', () => {
  expect(() => webMock.assert.post('/').withBody('a').withFormData('a')).toThrow(/drop a check/);
  expect(() => webMock.assert.post('/').withFormData('a').withBody('a')).toThrow(/drop a check/);
});

test('two withBody conditions both hold', async () => {
  expect(await matches((p) => p.withBody(/a/).withBody(/b/), { body: 'ab' })).toBe(true);
  expect(await matches((p) => p.withBody(/a/).withBody(/b/), { body: 'b' })).toBe(false);
});

test('bytes are copied when declared', async () => {
  const bytes = Buffer.from('a');
  webMock.stubRequest('POST', '/').withBody(bytes);
  bytes[0] = 98;
  expect((await fetch(webMock.baseURL, { method: 'POST', body: 'a' })).status).toBe(200);
});

testRefusals([
  ['no body', (p) => p.withBody(), /undefined/],
  ['an object as the body', (p) => p.withBody({ a: 1 }), /withJSONBody/],
  ['a content type after the body', (p) => p.withBody('a', 'text/html'), /toRespond\(\)/],
  ['an undefined field', (p) => p.withFormData('a', undefined), /undefined/],
  ['an unknown detail of a file', (p) => p.withFile('a', { name: 'x' }), /unknown option 'name'/],
  ['an undefined detail of a file', (p) => p.withFile('a', { filename: undefined }), /undefined/],
]);
