import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { get, postJSON, statusOf, textOf } from '../../support/client.js';
import { temporaryPath } from '../../support/files.js';
import { documentOf, jsonOf, OK, problems, ref } from '../../support/openapi.js';
import { webMock } from '../../support/server.js';

function save(name, text) {
  const path = temporaryPath(name);
  writeFileSync(path, text);
  return path;
}

const answering = (media, before = '') =>
  `openapi: 3.0.0\n${before}\npaths:\n  /:\n    get:\n      responses:\n        200:\n          content:\n            application/json: ${media}\n`;

test('references lead through files, each relative to its own', async () => {
  const path = save('api.yaml', answering("{ schema: { $ref: 'my%20parts/a.json#/A' } }"));
  mkdirSync(join(dirname(path), 'my parts'));
  writeFileSync(join(dirname(path), 'my parts/a.json'), '{"A":{"items":{"$ref":"b.yml"}}}');
  writeFileSync(join(dirname(path), 'my parts/b.yml'), 'enum: [one]');
  webMock.useOpenAPI(pathToFileURL(path)).stubAll();
  expect(await textOf()).toBe('["one"]');

  writeFileSync(join(dirname(path), 'my parts/b.yml'), 'enum: [changed]');
  webMock.reset();
  webMock.useOpenAPI(path).stubAll();
  expect(await textOf()).toBe('["changed"]');
});

test('YAML merges keys, and leaves dates, "no" and large integers as they are written', async () => {
  const text = answering(
    '{ example: { <<: *a, id: 9007199254740993 } }',
    'x-a: &a { day: 2020-01-02, land: no }',
  );
  webMock.useOpenAPI(save('api.yaml', Buffer.from(`\ufeff${text}`, 'utf16le'))).stubAll();
  expect(await textOf()).toBe('{"day":"2020-01-02","land":"no","id":9007199254740993}');
});

test('JSON keeps large integers too', async () => {
  const document = documentOf({ '/': { get: { responses: { 200: jsonOf({}, { example: 'BIG' }) } } } });
  webMock
    .useOpenAPI(save('api.json', JSON.stringify(document).replace('"BIG"', '9007199254740993')))
    .stubAll();
  expect(await textOf()).toBe('9007199254740993');
});

test.each([
  ['a.json', '{\n"openapi": "3.0.0",\n"paths": {', /a\.json:3:11.*cut short/],
  ['a.yaml', 'openapi: 3.0.0\npaths:\n  a: [\nb', /a\.yaml:4:\d+: this is not valid YAML/],
  ['a.yaml', '', /a\.yaml/],
  ['a.json', '{"name":"x"}', /a\.json is no OpenAPI document/],
  ['a.yaml', 'openapi: 4.0.0', /a\.yaml#\/openapi: it must be Swagger 2.0, or OpenAPI 3.0 to 3.2/],
  ['a.yaml', 'openapi: 3.0.0\npaths: []', /a\.yaml#\/paths: it must be an object/],
  ['a.yaml', 'openapi: 3.0.0\npaths: { /a: { get: 1 } }', /#\/paths\/~1a\/get: it must be an operation/],
  [
    'a.yaml',
    'openapi: 3.0.0\npaths: { /a: { $ref: b.yaml } }',
    /#\/paths\/~1a: the \$ref 'b.yaml' cannot be followed/,
  ],
  ['a.yaml', answering("{ schema: { $ref: 'http://localhost:1/s.json' } }"), /json\/schema: .* is remote/],
])('%s with %j throws at once', (name, text, message) => {
  expect(() => webMock.useOpenAPI(save(name, text))).toThrow(message);
});

test('a missing file and a URL throw, but a $ref in an example is data', async () => {
  expect(() => webMock.useOpenAPI('none.yaml')).toThrow('there is no such file');
  expect(() => webMock.useOpenAPI('http://localhost:1/a.yaml')).toThrow('Nothing is ever fetched');
  webMock.useOpenAPI(save('a.yaml', answering("{ example: { $ref: 'http://localhost:1/' } }"))).stubAll();
  expect(await textOf()).toBe('{"$ref":"http://localhost:1/"}');
});

test('circles and long chains of references end', async () => {
  const chain = Object.fromEntries(Array.from({ length: 2000 }, (_, i) => [`S${i}`, ref(`S${i + 1}`)]));
  const doubling = Object.fromEntries(
    Array.from({ length: 60 }, (_, i) => [`D${i}`, { allOf: [ref(`D${i + 1}`), ref(`D${i + 1}`)] }]),
  );
  const schemas = { ...chain, ...doubling, S2000: { type: 'string' }, D60: {}, A: ref('B'), B: ref('A') };
  for (const [name, problem] of [
    ['A', 'in a circle'],
    ['S0', 'more than 1,000'],
    ['S1500', 'expected a string'],
    ['D0', 'too many steps'],
  ]) {
    webMock.reset();
    const paths = { '/': { post: { ...OK, requestBody: jsonOf(ref(name)) } } };
    webMock.useOpenAPI(documentOf(paths, { components: { schemas } })).stubAll();
    await postJSON('/', 1);
    expect(problems()).toContain(problem);
  }
});

test('aliases that stand for a billion values end', async () => {
  const levels = Array.from({ length: 9 }, (_, i) => `x-${i + 1}: &a${i + 1} [${`*a${i},`.repeat(10)}]`);
  webMock
    .useOpenAPI(save('a.yaml', answering('{ schema: { enum: *a9 } }', ['x-0: &a0 1', ...levels].join('\n'))))
    .stubAll();
  expect(await statusOf()).toBe(500);
  expect(problems()).toContain('more than 1,000,000 values');
});

test('an object that a test has changed is read anew', async () => {
  const document = documentOf({ '/a': { get: OK } });
  webMock.useOpenAPI(document);
  webMock.reset();
  document.paths = { '/b': { get: OK } };
  webMock.useOpenAPI(document).stubAll();
  expect([(await get('/b')).status, problems()]).toEqual([200, '']);
});

test('an operation that is broken throws when it is stubbed, and spoils no other', async () => {
  const broken = { ...OK, parameters: [{ $ref: '#/nothing' }] };
  const api = webMock.useOpenAPI(documentOf({ '/a/{id}': { get: broken }, '/a/b/c': { get: OK } }));
  expect(() => api.stub('GET /a/{id}')).toThrow("get/parameters/0: the $ref '#/nothing' points at nothing");
  api.stubAll();
  expect([await statusOf('/a/b/c'), problems()]).toEqual([200, '']);
  await get('/a/1');
  expect(problems()).toContain('It cannot be checked');
});

test.each([
  ['https://example.test/api/main#/components/schemas/Own', '"own"'],
  ['main#/components/schemas/Own', '"own"'],
  ['https://example.test/api/parts/plain.yaml', '"plain"'],
  ['parts/shared#/components/schemas/Back', '"own"'],
  ['urn:example:beside#/components/schemas/Beside', '"beside"'],
])('with a $self, the $ref %s leads to a local file', async (address, body) => {
  const documentAt = (self, schemas, more = {}) =>
    JSON.stringify({ openapi: '3.2.0', $self: self, components: { schemas }, ...more });
  const paths = { '/': { get: { responses: { 200: jsonOf({ $ref: address }) } } } };
  const path = save(
    'api.json',
    documentAt('https://example.test/api/main', { Own: { const: 'own' } }, { paths }),
  );
  const write = (name, text) => writeFileSync(join(dirname(path), name), text);
  mkdirSync(join(dirname(path), 'parts'));
  write('parts/plain.yaml', 'const: plain');
  write(
    'parts/shared.json',
    documentAt('https://example.test/api/parts/shared', {
      Back: { $ref: '../main#/components/schemas/Own' },
    }),
  );
  write('a-broken.json', '{ "$self"');
  write('beside.json', documentAt('urn:example:beside', { Beside: { const: 'beside' } }));
  webMock.useOpenAPI(path).stubAll();
  expect(await textOf()).toBe(body);
});

test('with a $self, a URI that no local file has is still remote', () => {
  const text = answering(
    "{ schema: { $ref: 'https://example.test/other' } }",
    '$self: https://example.test/main',
  );
  expect(() => webMock.useOpenAPI(save('api.yaml', text))).toThrow('is remote');
});

const merging = (operations, keys) =>
  `openapi: 3.0.0\nx-errors: &errors {${Array.from({ length: keys }, (_, i) => `${400 + i}: {}`)}}\npaths:\n` +
  Array.from({ length: operations }, (_, i) => `  /${i}: {get: {responses: {200: {}, <<: *errors}}}\n`).join(
    '',
  );
const nesting = (levels) => answering(`{ example: ${'['.repeat(levels)}${']'.repeat(levels)} }`);

test('YAML may merge responses into a thousand operations, and nest hundreds of levels', async () => {
  webMock
    .useOpenAPI(save('a.yaml', merging(1100, 10)))
    .stub('GET /1099')
    .toRespond(409);
  webMock.useOpenAPI(save('b.yaml', nesting(400))).stubAll();
  expect([await statusOf('/1099'), (await textOf()).length, problems()]).toEqual([409, 800, '']);
});

test.each([
  [
    'merges',
    merging(1100, 1000),
    'its << merge more than 1,000,000 keys in all, which is the limit for YAML',
  ],
  ['nesting', nesting(600), 'it nests more than 500 levels deep, which is the limit for YAML'],
])('YAML past the limit on %s names it', (_what, text, message) => {
  expect(() => webMock.useOpenAPI(save('a.yaml', text))).toThrow(message);
});
