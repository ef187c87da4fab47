import zlib from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { matches } from '../../support/matches.js';
import { webMock } from '../../support/server.js';

const utf16le = (text) => Buffer.from(text, 'utf16le');
const utf16be = (text) => utf16le(text).swap16();
const utf32le = (text) =>
  Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);
const cp1252 = (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1');
const typed = (type, body) => ({ headers: { 'content-type': type }, body });
const coded = (coding, body) => ({ headers: { 'content-encoding': coding }, body });

const spellings = [
  ['with no type', (text) => ({ body: text })],
  ['under an unrelated type', (text) => typed('text/plain', text)],
  [
    'under a vendor type with a quoted charset',
    (text) => typed('application/vnd.api+json; Charset="UTF-8"', text),
  ],
  ['in chunks', (text) => ({ headers: { 'transfer-encoding': 'chunked' }, body: text })],
  ['with a final CRLF', (text) => ({ body: `${text}\r\n` })],
  ['with a UTF-8 byte-order mark', (text) => ({ body: `\ufeff${text}` })],
  ['with a mark that overrules the charset', (text) => typed('a/b; charset=ISO-8859-1', `\ufeff${text}`)],
  ['in UTF-16LE with a mark', (text) => ({ body: utf16le(`\ufeff${text}`) })],
  ['in UTF-16BE with a mark', (text) => ({ body: utf16be(`\ufeff${text}`) })],
  ['in UTF-16BE declared as utf-16', (text) => typed('a/b; charset=utf-16', utf16be(text))],
  ['in UTF-32 with a mark', (text) => ({ body: utf32le(`\ufeff${text}`) })],
  ['in windows-1252', (text) => typed('a/b; charset=windows-1252', cp1252(text))],
  ['in windows-1252 declared as ISO-8859-1', (text) => typed('a/b;charset=ISO-8859-1', cp1252(text))],
  [
    'in ISO-8859-15',
    (text) => typed('a/b; charset=ISO-8859-15', Buffer.from(text.replace('€', '\xa4'), 'latin1')),
  ],
  ['gzipped', (text) => coded('GZIP', zlib.gzipSync(text))],
  ['deflated', (text) => coded('deflate', zlib.deflateSync(text))],
  ['deflated without the wrapper', (text) => coded('deflate', zlib.deflateRawSync(text))],
  ['in brotli', (text) => coded('br', zlib.brotliCompressSync(text))],
  [
    'in two codings and UTF-16',
    (text) => coded('gzip, identity, br', zlib.brotliCompressSync(zlib.gzipSync(utf16le(`\ufeff${text}`)))),
  ],
  ...(zlib.zstdCompressSync ? [['in zstd', (text) => coded('zstd', zlib.zstdCompressSync(text))]] : []),
];

describe.each([
  ['JSON', (value) => `{"n":"${value}"}`, (p) => p.withJSON('n', 'é€')],
  ['XML', (value) => `<n>${value}</n>`, (p) => p.withXML('/n', 'é€')],
  ['a form', (value) => `n=${value}`, (p) => p.withFormData('n', 'é€')],
])('%s', (_kind, write, conditions) => {
  test.each(spellings)('%s reads as the clean body', async (_how, spell) => {
    expect(await matches(conditions, spell(write('é€')))).toBe(true);
    expect(await matches(conditions, spell(write('è€')))).toBe(false);
  });
});

test.each([
  ['a blank line before its declaration', '\r\n<?xml version="1.0"?>\r\n<n>é</n>'],
  [
    'the encoding that it declares',
    Buffer.from("<?xml version='1.0' encoding='iso-8859-1'?><n>é</n>", 'latin1'),
  ],
  ['a false claim of UTF-16, as .NET makes', '<?xml version="1.0" encoding="utf-16"?><n>é</n>'],
  ['UTF-16 and no mark', utf16le('<?xml version="1.0" encoding="utf-16"?><n>é</n>')],
])('XML with %s reads as the clean body', async (_how, body) => {
  expect(await matches((p) => p.withXMLBody('<n>é</n>'), { body })).toBe(true);
});

test('a header parameter with an open quote and many backslashes does not hang', async () => {
  const request = typed(`a/b; x="${'\\'.repeat(100_000)}`, 'é');
  expect(await matches((p) => p.withBody('é'), request)).toBe(true);
});

test('text follows its charset', async () => {
  expect(
    await matches((p) => p.withBody('é'), typed('text/plain; charset=ISO-8859-1', Buffer.from([0xe9]))),
  ).toBe(true);
  expect(
    await matches((p) => p.withBody('猫'), typed('text/plain; charset=Shift_JIS', Buffer.from([0x94, 0x4c]))),
  ).toBe(true);
  expect(await matches((p) => p.withBody('é'), { body: Buffer.from([0xe9]) })).toBe(false);
});

test.each([
  ['corrupt gzip', coded('gzip', '{"n":1}'), /not valid gzip/],
  ['cut-off gzip', coded('gzip', zlib.gzipSync('{"n":1}').subarray(0, -4)), /not valid gzip/],
  ['an unknown coding', coded('lz4', '{"n":1}'), /unknown Content-Encoding "lz4"/],
  ['an unknown charset', typed('a/b; charset=nope', '{"n":1}'), /unknown charset "nope"/],
  ['an empty body', { body: '' }, /the body is empty/],
  ['an empty gzip body', coded('gzip', ''), /the body is empty/],
  ['a cut-off body', { body: '{"n":1' }, /not valid JSON/],
])('%s is a miss with its cause, and a catch-all answers it', async (_what, request, cause) => {
  webMock.stubRequest('POST', '/').withJSON('n', 1);
  expect((await send(request)).text).toMatch(cause);
  webMock.stubRequest('*', '*').toRespond(404);
  expect((await send(request)).status).toBe(404);
});
