import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { get, post, send, textOf } from '../../support/client.js';
import { temporaryPath } from '../../support/files.js';
import { webMock } from '../../support/server.js';

const respond = () => webMock.stubRequest('*', '*').toRespond();
const JSON_FILE = 'test/support/fixtures/windows.json';
const OTHER_FILE = 'test/support/fixtures/latin1.unknown-extension';

test.each([
  ['text', (r) => r.withBody('é'), 'text/plain; charset=utf-8', 'é'],
  ['text with a type', (r) => r.withBody('é', 'text/html'), 'text/html', 'é'],
  [
    'text in a declared charset',
    (r) => r.withBody('é', 'text/plain; charset=ISO-8859-1'),
    'text/plain; charset=ISO-8859-1',
    [0xe9],
  ],
  [
    'text whose charset comes later',
    (r) => r.withBody('€').withHeader('content-type', 'a/b;charset=cp1252'),
    'a/b;charset=cp1252',
    [0x80],
  ],
  [
    'bytes',
    (r) => r.withBody(new Uint8Array([9, 0, 255, 9]).subarray(1, 3)),
    'application/octet-stream',
    [0, 255],
  ],
  ['an ArrayBuffer', (r) => r.withBody(new Uint8Array([1]).buffer), 'application/octet-stream', [1]],
  [
    'JSON',
    (r) => r.withJSON({ a: 'é', at: new Date(0), no: undefined }),
    'application/json',
    '{"a":"é","at":"1970-01-01T00:00:00.000Z"}',
  ],
  [
    'JSON with a bigint',
    (r) => r.withJSON([-9007199254740993n, '1n']),
    'application/json',
    '[-9007199254740993,"1n"]',
  ],
  ['a JSON string', (r) => r.withJSON('a'), 'application/json', '"a"'],
  [
    'JSON under a type of the user',
    (r) => r.withHeader('Content-Type', 'application/problem+json').withJSON(null),
    'application/problem+json',
    'null',
  ],
  ['XML text', (r) => r.withXML('<a>é</a>'), 'application/xml; charset=utf-8', '<a>é</a>'],
  [
    'XML text that names its encoding',
    (r) => r.withXML('<?xml version="1.0" encoding="ISO-8859-1"?><é/>'),
    'application/xml; charset=iso-8859-1',
    Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><é/>', 'latin1'),
  ],
  [
    'an XML object',
    (r) =>
      r.withXML({
        '?xml': { '@_version': '1.0' },
        a: { '@_q': '"<', b: [1, 2n, { '#text': '&', '@_c': true }], d: null },
      }),
    'application/xml; charset=utf-8',
    '<?xml version="1.0"?><a q="&quot;&lt;"><b>1</b><b>2</b><b c="true">&amp;</b><d/></a>',
  ],
  [
    'a file with a byte-order mark',
    (r) => r.withBodyFile(JSON_FILE),
    'application/json',
    '\ufeff{"name":"café"}\r\n',
  ],
  [
    'a file by URL',
    (r) => r.withBodyFile(pathToFileURL(OTHER_FILE)),
    'application/octet-stream',
    readFileSync(OTHER_FILE),
  ],
  [
    'a file with a type',
    (r) => r.withBodyFile(OTHER_FILE, 'text/plain; charset=utf-16'),
    'text/plain; charset=utf-16',
    readFileSync(OTHER_FILE),
  ],
])('%s is sent with its type and length', async (_what, declare, type, content) => {
  declare(respond());
  const { headers, bytes } = await send();
  expect(bytes).toEqual(Buffer.from(content));
  expect(headers).toMatchObject({ 'content-type': type, 'content-length': String(bytes.length) });
});

test('withBodyFile on a stub is short for toRespond().withBodyFile', async () => {
  webMock.stubRequest('GET', '/').withBodyFile(JSON_FILE).withStatus(201);
  expect(await send()).toMatchObject({ status: 201, bytes: readFileSync(JSON_FILE) });
});

test('a large file is streamed whole, and its loss reaches verify()', async () => {
  const [path, content] = [temporaryPath('large.bin'), randomBytes(3_000_000)];
  writeFileSync(path, content);
  respond().withBodyFile(path);
  const { headers, bytes } = await send();
  expect([headers['content-length'], bytes.equals(content)]).toEqual(['3000000', true]);
  rmSync(path);
  expect((await send()).status).toBe(500);
  expect(() => webMock.verify()).toThrow(/ENOENT/);
});

test('a body is copied when declared', async () => {
  const [value, bytes] = [{ a: 1 }, Buffer.from('a')];
  webMock.stubRequest('GET', '/json').toRespond().withJSON(value);
  webMock.stubRequest('GET', '/bytes').toRespond().withBody(bytes);
  value.a = bytes[0] = 2;
  expect([await textOf('/json'), await textOf('/bytes')]).toEqual(['{"a":1}', 'a']);
});

test('what request.xml() gives, withXML sends back the same', async () => {
  webMock.stubRequest('POST', '/').toRespondWith((request, response) => response.withXML(request.xml()));
  const xml = '<o:a xmlns:o="urn:o" n="1&#10;2"><constructor>007</constructor><b>&lt;</b><b></b></o:a>';
  expect(await (await post('/', xml)).text()).toBe(xml);
});

test.each(['gzip', 'deflate', 'br'])('withContentEncoding compresses as %s', async (encoding) => {
  const text = 'é'.repeat(5000);
  respond().withContentEncoding(encoding).withBody(text);
  const { headers, bytes } = await send();
  expect(headers).toMatchObject({ 'content-encoding': encoding, 'content-length': String(bytes.length) });
  expect(bytes.length).toBeLessThan(200);
  expect(await (await get()).text()).toBe(text);
});

test.each([
  ['a missing file', (r) => r.withBodyFile('missing.json'), resolve('missing.json')],
  ['a directory', (r) => r.withBodyFile('test'), /directory/],
  ['an object as text', (r) => r.withBody({}), /withJSON/],
  [
    'a character outside the charset',
    (r) => r.withBody('€', 'text/plain; charset=iso-8859-1'),
    /no character "€"/,
  ],
  ['an unknown charset', (r) => r.withBody('a', 'text/plain; charset=nope'), /unknown/],
  ['undefined as JSON', (r) => r.withJSON(undefined), /undefined/],
  ['a promise as JSON', (r) => r.withJSON({ a: Promise.resolve(1) }), /Await/],
  ['a Map as JSON', (r) => r.withJSON(new Map()), /JSON can hold/],
  ['a JSON condition after toRespond', (r) => r.withJSON('a', 1), /before toRespond/],
  ['two XML roots', (r) => r.withXML({ a: 1, b: 2 }), /one root/],
  ['an invalid XML name', (r) => r.withXML({ 'a b': 1 }), /XML name/],
  ['an unknown encoding', (r) => r.withContentEncoding('zip'), /one of 'gzip'/],
])('%s throws when declared', (_mistake, declare, message) => {
  expect(() => declare(respond())).toThrow(message);
});
