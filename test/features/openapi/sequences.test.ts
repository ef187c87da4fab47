import { expect, test } from 'vitest';
import { textOf } from '../../support/client.js';
import { documentOf, INTEGER, object, OK, problems, problemsAfter, STRING } from '../../support/openapi.js';
import { webMock } from '../../support/server.js';

const ITEM = object({ n: INTEGER, s: STRING }, ['n']);
const in32 = (operations) => documentOf({ '/': operations }, { openapi: '3.2.0' });
const stubWith = (type, media) =>
  webMock.useOpenAPI(in32({ get: { responses: { 200: { content: { [type]: media } } } } })).stub('GET /');
const eventWith = (data) => ({ itemSchema: object({ event: { const: 'add' }, data }) });
const examples = { two: { dataValue: [{ n: 1 }, { n: 2 }] } };

test.each([
  ['application/json-seq', { itemSchema: ITEM }, '\x1e{"n":1,"s":"string"}\n'],
  ['application/geo+json-seq', { itemSchema: ITEM, examples }, '\x1e{"n":1}\n\x1e{"n":2}\n'],
  ['application/json-seq', { schema: { type: 'array', items: INTEGER } }, '\x1e1\n'],
  ['application/jsonl', { itemSchema: ITEM, examples }, '{"n":1}\n{"n":2}\n'],
  ['application/jsonl', { itemSchema: ITEM, example: { n: 7 } }, '{"n":7}\n'],
  ['application/jsonl', { itemSchema: STRING }, '"string"\n'],
  ['application/jsonl', { itemSchema: { type: 'array', items: INTEGER } }, '[1]\n'],
  ['application/jsonl', { itemSchema: INTEGER, schema: { type: 'array', minItems: 2 } }, '1\n1\n'],
  [
    'text/event-stream',
    eventWith({ ...STRING, contentMediaType: 'application/json', contentSchema: ITEM }),
    'event: add\ndata: {"n":1,"s":"string"}\n\n',
  ],
  ['text/event-stream', eventWith({ contentSchema: INTEGER }), 'event: add\ndata: 1\n\n'],
  [
    'text/event-stream',
    eventWith({ ...STRING, contentMediaType: 'application/json', contentEncoding: 'base64' }),
    'event: add\ndata: e30=\n\n',
  ],
])('the sample of %s with %j', async (type, media, body) => {
  stubWith(type, media);
  expect([await textOf(), problems()]).toEqual([body, '']);
});

test('withExample sends each item, and withSample fills out one item or each of a list', async () => {
  stubWith('application/jsonl', { itemSchema: ITEM, examples })
    .toRespond()
    .withExample('two')
    .thenRespond()
    .withSample({ s: 'a' })
    .thenRespond()
    .withSample([{ s: 'a' }, { s: 'b' }]);
  expect([await textOf(), await textOf(), await textOf()]).toEqual([
    '{"n":1}\n{"n":2}\n',
    '{"n":1,"s":"a"}\n',
    '{"n":1,"s":"a"}\n{"n":2,"s":"b"}\n',
  ]);
});

test.each([
  ['\x1e{\n"n": 1\n}\n\x1e{"n":2}\n', /^$/],
  ['\x1e{"n":1}\n\x1e{"n":"2"}\n', /\[1\]\.n: expected an integer/],
  ['\x1e{"n":1}\n\x1e{"n"', /in record 2, the body is not valid JSON/],
  ['{"n":1}\n', /must start with the byte 1E/],
])('the JSON text sequence %j is checked record by record', async (body, problem) => {
  const content = { 'application/json-seq': { itemSchema: ITEM } };
  const request = { headers: { 'content-type': 'application/json-seq' }, body };
  expect(await problemsAfter(request, in32({ post: { ...OK, requestBody: { content } } }))).toMatch(problem);
});

test("withSample merges into the JSON that an event's data holds", async () => {
  stubWith('text/event-stream', eventWith({ ...STRING, contentSchema: ITEM }))
    .toRespond()
    .withSample([{ data: { n: 5 } }]);
  expect(await textOf()).toBe('event: add\ndata: {"n":5,"s":"string"}\n\n');
});
