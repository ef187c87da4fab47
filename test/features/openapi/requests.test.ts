import { expect, test } from 'vitest';
import { multipart, send } from '../../support/client.js';
import { documentOf, INTEGER, jsonOf, object, OK, problems, ref, STRING } from '../../support/openapi.js';
import { webMock } from '../../support/server.js';

const JSON_TYPE = { 'content-type': 'application/json' };
const FORM_TYPE = { 'content-type': 'application/x-www-form-urlencoded' };
const LIST = { type: 'array', items: INTEGER };
const POINT = object({ x: INTEGER, y: INTEGER }, ['x']);

async function problemsWith(document, request, options = {}) {
  webMock.reset();
  webMock.useOpenAPI(document, options).stubAll();
  await send(request);
  return problems();
}

test.each([
  ['query', {}, INTEGER, '?p=1', '?p=1.5'],
  ['query', {}, INTEGER, '?p=1', '?p=1&p=2'],
  ['query', {}, { type: 'boolean' }, '?p=true', '?p=yes'],
  ['query', {}, { oneOf: [INTEGER, { enum: ['all'] }] }, '?p=all', '?p=none'],
  ['query', {}, LIST, '?p=1', '?p=1,2'],
  ['query', {}, LIST, '?p[]=1&p[]=2', '?p[]=1&p[]=x'],
  ['query', { explode: false }, LIST, '?p=1%2C2', '?p=1&p=2'],
  ['query', { style: 'spaceDelimited' }, LIST, '?p=1%202', '?p=1,2'],
  ['query', { style: 'pipeDelimited' }, LIST, '?p=1|2', '?p=1|x'],
  ['query', {}, POINT, '?x=1&y=2', '?y=2'],
  ['query', { explode: false }, POINT, '?p=x,1,y,2', '?p=x,a'],
  ['query', { style: 'deepObject' }, object({ at: POINT }), '?p[at][x]=1', '?p[at][x]=a'],
  ['query', jsonOf(POINT), undefined, '?p={"x":1}', '?p={"x":"1"}'],
  ['query', { allowEmptyValue: true }, INTEGER, '?p=', ''],
  ['path', {}, LIST, '1,2', '1,x'],
  ['path', { explode: true }, POINT, 'x=1,y=2', 'y=2'],
  ['path', { style: 'label' }, INTEGER, '.1', '1'],
  ['path', { style: 'label', explode: true }, LIST, '.1.2', '.1.x'],
  ['path', { style: 'matrix' }, LIST, ';p=1,2', ';q=1,2'],
  ['path', { style: 'matrix', explode: true }, LIST, ';p=1;p=2', ';p=1;p=x'],
  ['path', { style: 'matrix', explode: true }, POINT, ';x=1;y=2', ';x=a'],
  ['header', {}, LIST, { P: '1, 2' }, { P: '1, x' }],
  ['cookie', {}, INTEGER, { cookie: 'a=b; p=1' }, { cookie: 'a=b' }],
  ['cookie', { style: 'cookie' }, { const: 'a%20b' }, { cookie: 'p=a%20b' }, { cookie: 'p=a%2520b' }],
  ['cookie', { style: 'form' }, { const: 'a%20b' }, { cookie: 'p=a%2520b' }, { cookie: 'p=a%20b' }],
])('a %s parameter %j of %j takes %j, and not %j', async (where, style, schema, good, bad) => {
  const parameters = [{ name: 'p', in: where, required: true, schema, ...style }];
  const document = documentOf({ [where === 'path' ? '/{p}' : '/']: { parameters, get: OK } });
  const request = (sent) => (typeof sent === 'string' ? { path: `/${sent}` } : { headers: sent });
  expect(await problemsWith(document, request(good))).toBe('');
  expect(await problemsWith(document, request(bad))).toMatch(
    new RegExp(`^The client is wrong[^]*✗ ${where} +p`),
  );
});

const schemas = {
  Base: object({ id: { ...INTEGER, readOnly: true } }),
  Pet: {
    oneOf: [ref('Cat'), ref('Dog')],
    discriminator: { propertyName: 'kind', mapping: { cat: 'Cat', dog: ref('Dog').$ref } },
  },
  Cat: { allOf: [ref('Pet'), object({ lives: INTEGER })] },
  Dog: { allOf: [ref('Pet'), object({ bark: STRING })] },
};
const taking = (schema, openapi = '3.0.3') =>
  documentOf(
    { '/': { post: { ...OK, requestBody: { required: true, ...jsonOf(schema) } } } },
    { openapi, components: { schemas } },
  );

test.each([
  [{ ...STRING, nullable: true, enum: ['a'] }, 'null', '"b"', 'expected "a", received "b" (enum)'],
  [{ ...ref('Base'), nullable: true }, 'null', '1', 'expected an object'],
  [{ allOf: [ref('Base'), { required: ['id', 'n'] }] }, '{"n":1}', '{"id":1}', 'n: it is missing'],
  [{ type: 'integer', format: 'int32' }, '2147483647', '2147483648', '(format int32)'],
  [{ type: 'integer', format: 'int64' }, '9223372036854775807', '9223372036854775808', '(format int64)'],
  [{ minimum: 1, exclusiveMinimum: true }, '2', '1', 'expected more than 1'],
  [{ pattern: '^[\\w-.]+\\_{$' }, '"a-._{"', '"a b_{"', '(pattern)'],
  [{ format: 'url' }, '"http://127.0.0.1/"', '"no url"', '(format)'],
  [{ format: 'byte' }, '"YQ=="', '"a=b!"', 'base64'],
  [{ enum: [{ a: 1 }] }, '{"a":1}', '{"a":2}', '(enum)'],
  [
    { ...POINT, additionalProperties: false },
    '{"x":1}',
    '{"x":1,"constructor":2}',
    'constructor: it is not allowed',
  ],
  [{ items: POINT }, '[{"x":1}]', '[{"x":1},{"x":"1"}]', '[1].x: expected an integer'],
  [ref('Pet'), '{"kind":"cat","lives":9}', '{"kind":"cat","lives":"9"}', 'lives: expected an integer'],
  [ref('Pet'), '{"kind":"dog"}', '{"kind":"cow"}', 'kind: expected one of "cat", "dog", received "cow"'],
  [{ anyOf: [STRING, POINT] }, '"a"', '{"x":"1"}', 'x: expected an integer'],
  [{ anyOf: [STRING, POINT] }, '"a"', '1', 'expected a string or an object'],
  [{ oneOf: [INTEGER, { minimum: 5 }] }, '1', '6', 'it fits 2 of the alternatives'],
  [{ prefixItems: [STRING], items: false }, '["a"]', '["a",1]', '[1]: it is not allowed'],
  [{ if: { required: ['a'] }, then: { required: ['b'] } }, '{}', '{"a":1}', 'b: it is missing'],
  [{ allOf: [POINT], unevaluatedProperties: false }, '{"x":1}', '{"x":1,"z":1}', 'z: it is not allowed'],
  [POINT, '{"x":1}', '', 'it is missing (required)'],
])('a body of %j takes %s, and not %s', async (schema, good, bad, problem) => {
  for (const version of ['3.0.3', '3.1.0']) {
    expect(await problemsWith(taking(schema, version), { headers: JSON_TYPE, body: good })).toBe('');
    const report = await problemsWith(taking(schema, version), { headers: JSON_TYPE, body: bad });
    expect(report).toContain(problem);
    expect(report.match(/✗/g)).toHaveLength(1);
  }
});

test('what cannot be read or checked is a failure', async () => {
  const request = { headers: JSON_TYPE, body: '{"a":"x"}' };
  for (const odd of [{ pattern: '\\p{Alnum}' }, { type: 'int' }, ref('Nothing'), { $dynamicRef: '#a' }]) {
    expect(await problemsWith(taking(object({ a: odd })), request)).toMatch(
      /^It cannot be checked[^]*properties\/a/,
    );
    expect(await problemsWith(taking(object({ b: odd })), request)).toBe('');
  }
  const headers = { ...JSON_TYPE, 'content-encoding': 'snappy' };
  expect(await problemsWith(taking(POINT), { ...request, headers })).toContain('snappy');
  expect(await problemsWith(taking(POINT), { body: '{"x":1}' })).toContain(
    'Content-Type: expected application/json',
  );
});

test('exact refuses what nothing declares', async () => {
  const document = taking({ allOf: [ref('Base'), object({ note: STRING, meta: { type: 'object' } })] });
  const check = (path, body) => problemsWith(document, { path, headers: JSON_TYPE, body }, { exact: true });
  expect(await check('/', '{"note":"a","meta":{"any":1}}')).toBe('');
  expect(await check('/', '{"notes":"a"}')).toContain('notes: no schema declares it; did you mean "note"?');
  expect(await check('/', '{"id":1}')).toContain('(readOnly)');
  expect(await check('/?a=1', '{}')).toContain('"a": no parameter declares it');
  expect(
    await problemsWith(document, { path: '/?a=1', headers: JSON_TYPE, body: '{"notes":1,"id":1}' }),
  ).toBe('');
});

test('a form is converted by its schema', async () => {
  const metadata = { anyOf: [{ type: 'object', additionalProperties: STRING }, { enum: [''] }] };
  const schema = object(
    {
      n: INTEGER,
      at: { type: 'array', items: POINT },
      ids: LIST,
      metadata,
      file: { ...STRING, format: 'binary' },
    },
    ['n'],
  );
  const media = { schema, encoding: { ids: { explode: false }, file: { contentType: 'image/*' } } };
  const content = { [FORM_TYPE['content-type']]: media, 'multipart/form-data': media };
  const document = documentOf({ '/': { post: { ...OK, requestBody: { content } } } });
  const form = (body) => problemsWith(document, { headers: FORM_TYPE, body });
  expect(await form('n=1&at[0][x]=1&at[1][x]=2&ids=1,2&metadata[0]=7')).toBe('');
  expect(await form('n=1&metadata=')).toBe('');
  expect(await form('n=1&at[0][x]=1&at[1][x]=b')).toContain('at[1].x: expected an integer');

  const parts = async (at, type) =>
    problemsWith(
      document,
      await multipart([
        ['n', '1'],
        ['at', at],
        ['file', new Blob([Uint8Array.of(255)], { type })],
      ]),
    );
  expect(await parts('[{"x":1}]', 'image/png')).toBe('');
  expect(await parts('[{"y":1}]', 'image/png')).toContain('at[0].x: it is missing');
  expect(await parts('[]', 'text/csv')).toContain('file: expected a part of the type image/*');
});

test('one alternative of the credentials must be there', async () => {
  const securitySchemes = {
    key: { type: 'apiKey', in: 'query', name: 'k' },
    app: { type: 'apiKey', in: 'header', name: 'X-App' },
    token: { type: 'http', scheme: 'bearer' },
  };
  const paths = { '/': { get: OK }, '/open': { get: { ...OK, security: [] } } };
  const document = documentOf(paths, {
    security: [{ key: [], app: [] }, { token: [] }],
    components: { securitySchemes },
  });
  for (const request of [
    { path: '/open' },
    { path: '/?k=1', headers: { 'x-app': 'a' } },
    { headers: { authorization: 'bearer t' } },
  ])
    expect(await problemsWith(document, request, { exact: true })).toBe('');
  expect(await problemsWith(document, { path: '/?k=1', headers: { authorization: 'Basic dTpw' } })).toContain(
    'expected the header X-App for app, or "Authorization: Bearer …" for token',
  );
});

test('Swagger 2.0 is checked in its own terms', async () => {
  const responses = { 200: { description: '', schema: { $ref: '#/definitions/Point' } } };
  const ids = { name: 'ids', in: 'query', type: 'array', items: INTEGER, collectionFormat: 'pipes' };
  const document = {
    swagger: '2.0',
    basePath: '/api',
    definitions: { Point: POINT },
    paths: {
      '/json': {
        post: { responses, parameters: [ids, { name: 'b', in: 'body', schema: responses[200].schema }] },
      },
      '/form': {
        post: { responses, parameters: [{ name: 'n', in: 'formData', type: 'integer', required: true }] },
      },
    },
  };
  const json = (path, body) => problemsWith(document, { path, headers: JSON_TYPE, body });
  expect(await json('/api/json?ids=1|2', '{"x":1}')).toBe('');
  expect(await json('/json?ids=1|x', '{}')).toMatch(/ids\[1\]: expected an integer[^]*x: it is missing/);
  expect(await problemsWith(document, { path: '/form', headers: FORM_TYPE, body: 'n=1' })).toBe('');
  expect(await problemsWith(document, { path: '/form', headers: FORM_TYPE, body: 'n=x' })).toContain(
    'post/parameters/0',
  );
});

test('OpenAPI 3.2 has more methods, a whole query, and lines', async () => {
  const parameters = [
    { name: 'q', in: 'querystring', content: { [FORM_TYPE['content-type']]: { schema: POINT } } },
  ];
  const requestBody = { content: { 'application/jsonl': { itemSchema: POINT } } };
  const document = documentOf(
    { '/': { additionalOperations: { COPY: { ...OK, parameters, requestBody } } } },
    { openapi: '3.2.0' },
  );
  const check = (path, body) =>
    problemsWith(document, { method: 'COPY', path, body, headers: { 'content-type': 'application/jsonl' } });
  expect(await check('/?x=1', '{"x":1}\n{"x":2}\n')).toBe('');
  expect(await check('/?x=a', '{"x":1}\n{}\n')).toMatch(/q.x: expected an integer[^]*\[1\].x: it is missing/);
});

test('any multipart body is checked if its parts have names', async () => {
  const requestBody = { content: { 'multipart/mixed': { schema: POINT } } };
  const document = documentOf({ '/': { post: { ...OK, requestBody } } });
  const headers = { 'content-type': 'multipart/mixed; boundary=b' };
  const check = (head) => problemsWith(document, { headers, body: `--b\r\n${head}\r\n\r\none\r\n--b--` });
  expect(await check('Content-Disposition: form-data; name="x"')).toContain('x: expected an integer');
  expect(await check('Content-Type: text/plain')).toBe('');
});
