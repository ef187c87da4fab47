import { expect, test } from 'vitest';
import { get, multipart } from '../../support/client.js';
import {
  documentOf,
  INTEGER,
  jsonOf,
  object,
  OK,
  problemsAfter,
  ref,
  STRING,
} from '../../support/openapi.js';
import { webMock } from '../../support/server.js';

const typed = (type, body) => ({ headers: { 'content-type': type }, body });
const json = (value) => typed('application/json', JSON.stringify(value));
const taking = (content, more = {}) =>
  documentOf({ '/': { post: { ...OK, requestBody: { content } } } }, more);
const takingJSON = (schema, more = {}) => taking(jsonOf(schema).content, more);
const withQuery = (parameters, more = {}) =>
  documentOf({ '/': { get: { ...OK, parameters: parameters.map((it) => ({ in: 'query', ...it })) } } }, more);
const LIST = { type: 'array', items: INTEGER };
const PETS = {
  components: {
    schemas: {
      Pet: { ...object({ kind: STRING }), discriminator: { propertyName: 'kind' } },
      Cat: { allOf: [ref('Pet'), object({ lives: INTEGER })] },
      Kitten: { allOf: [ref('Cat'), object({ weeks: INTEGER })] },
    },
  },
};
const many = Array.from({ length: 40 }, (_, id) => ({ id, tags: [1, 1] }));
const VERSIONS = taking({
  'application/json; v=1': { schema: STRING },
  'application/json; v=2': { schema: INTEGER },
});
const secured = (scheme) => ({ security: [{ it: [] }], components: { securitySchemes: { it: scheme } } });
const WITH_IDS = {
  $id: 'https://s.test/a/root',
  items: { $ref: 'b/item#n' },
  $defs: { item: { $id: 'b/item', $defs: { n: { $anchor: 'n', $ref: '#/$defs/int' }, int: INTEGER } } },
};

test.each([
  [
    "a parent's discriminator",
    takingJSON(ref('Pet'), PETS),
    json({ kind: 'Cat', lives: 9 }),
    json({ kind: 'Cat', lives: 'nine' }),
    'lives: expected an integer',
  ],
  [
    'a grandchild',
    takingJSON(ref('Pet'), PETS),
    json({ kind: 'Fish', weeks: '' }),
    json({ kind: 'Kitten', weeks: '' }),
    'weeks: expected',
  ],
  [
    'JSON in a query',
    withQuery([{ name: 'n', schema: LIST }]),
    { path: '/?n=1&n=2' },
    { path: '/?n=[1,2]' },
    'expected an integer',
  ],
  [
    'brackets, under exact',
    withQuery([{ name: 'n', schema: LIST }]),
    { path: '/?n=1' },
    { path: '/?n[]=1' },
    'no brackets',
    { exact: true },
  ],
  [
    'null as a text',
    withQuery([{ name: 'n', schema: { ...STRING, nullable: true, minLength: 5 } }]),
    { path: '/?n=hello' },
    { path: '/?n=null' },
    'minLength',
  ],
  [
    'text for an object',
    taking({ 'text/plain': { schema: object({}) } }),
    typed('text/plain', '{}'),
    typed('text/plain', 'hello'),
    'expected an object',
  ],
  [
    'bytes for an object',
    taking({ '*/*': { schema: object({}) } }),
    typed('text/xml', '<a/>'),
    typed('application/octet-stream', 'hello'),
    'expected an object',
  ],
  [
    "a type's parameter",
    VERSIONS,
    typed('application/json; charset=utf-8; v=2', '1'),
    typed('application/json; v="2"', '"a"'),
    'expected an integer',
  ],
  [
    'an unknown version',
    VERSIONS,
    typed('application/json', '"a"'),
    typed('application/json; v=3', '"a"'),
    'Content-Type: expected',
  ],
  [
    'a text field for a file',
    taking({ 'multipart/form-data': { schema: object({ f: { ...STRING, format: 'binary' } }) } }),
    multipart([['f', new Blob(['a'])]]),
    multipart([['f', 'a']]),
    'f: expected a file',
  ],
  [
    'OAuth 2',
    withQuery([], secured({ type: 'oauth2' })),
    { headers: { authorization: 'Bearer a' } },
    { headers: { authorization: 'Digest a' } },
    'credentials are missing',
  ],
  ['an empty enum', takingJSON(object({ a: { enum: [] } })), json({}), json({ a: 1 }), '(enum)'],
  ['base64', takingJSON({ format: 'byte' }), json('YQ'), json('a'), 'base64'],
  ['an IRI', takingJSON({ format: 'iri' }), json('https://é.test/ü'), json('not an iri'), 'the format iri'],
  [
    'allowEmptyValue',
    withQuery([{ name: 'n', allowEmptyValue: false, schema: { ...STRING, nullable: true } }]),
    { path: '/?n=a' },
    { path: '/?n=' },
    'it is empty',
  ],
  [
    'a branch that only says nullable',
    takingJSON({ items: { oneOf: [INTEGER, { nullable: true }] } }),
    json([1, null]),
    json(['a']),
    'an integer or null',
  ],
  [
    'int-or-string',
    takingJSON({ items: { ...STRING, format: 'int-or-string' } }),
    json([80, 'http']),
    json([true]),
    'a string or an integer',
  ],
  [
    'a free-form object beside other names',
    withQuery(
      [
        { name: 'free', schema: { type: 'object', additionalProperties: INTEGER } },
        { name: 'sort', schema: object({ by: STRING }) },
      ],
      secured({ type: 'apiKey', in: 'query', name: 'api_key' }),
    ),
    { path: '/?a=1&api_key=k&by=name' },
    { path: '/?a=x&api_key=k' },
    'free.a: expected an integer',
  ],
  [
    'a $ref relative to an $id',
    takingJSON(WITH_IDS, { openapi: '3.1.0' }),
    json([1]),
    json(['a']),
    '[0]: expected an integer',
  ],
  [
    'uniqueItems, in a long array',
    takingJSON({ uniqueItems: true }),
    json(many),
    json([...many, { tags: [1, 1], id: 7 }]),
    'no item twice',
  ],
  [
    'JSON lines as x-ldjson',
    taking({ 'application/x-ldjson': { schema: object({ a: INTEGER }) } }),
    typed('application/x-ldjson', '{}\n{}'),
    typed('application/x-ldjson', '{}\n{"a":""}'),
    '[1].a',
  ],
  [
    'a format that is off',
    takingJSON(object({ a: { format: 'date' }, b: { format: 'uuid' } })),
    json({ a: 'x' }),
    json({ b: 'x' }),
    'uuid',
    { formats: { date: false } },
  ],
  [
    'a format by RegExp',
    takingJSON({ format: 'sku' }),
    json('A1'),
    json('1A'),
    'the format sku',
    { formats: { sku: /^[A-Z]\d$/g } },
  ],
  [
    'a format by function',
    takingJSON({ format: 'date' }),
    json('today'),
    json('2020-01-01'),
    'the format date',
    { formats: { date: (it) => it === 'today' } },
  ],
])('%s is checked', async (_what, document, good, bad, problem, options = {}) => {
  expect(await problemsAfter(good, document, options)).toBe('');
  expect(await problemsAfter(bad, document, options)).toContain(problem);
});

test('a sample page is the last', async () => {
  const page = object({
    last: { type: 'boolean', example: false },
    metadata: object({ continue: STRING, name: STRING }),
  });
  webMock.useOpenAPI(documentOf({ '/': { get: { responses: { 200: jsonOf(page) } } } })).stubAll();
  expect(await (await get()).json()).toEqual({ last: true, metadata: { name: 'string' } });
});

test('a format that is neither off nor defined throws', () => {
  expect(() => webMock.useOpenAPI(documentOf({}), { formats: { date: true } })).toThrow(
    /false, a RegExp or a function/,
  );
});
