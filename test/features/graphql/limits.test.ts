import { describe, expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { problems } from '../../support/openapi.js';
import { field, form, multi } from '../../support/requests.js';
import { webMock } from '../../support/server.js';

const query = 'mutation M { m }';
const json = (value) => ({ headers: { 'content-type': 'application/json' }, body: JSON.stringify(value) });
const fields = (values) => String(new URLSearchParams(values));
const nested = (levels) => '['.repeat(levels) + ']'.repeat(levels);
const notRequested = (name) => () => webMock.assert.graphQL(name).wasNotRequested();

describe.each([
  ['1,000 levels', nested(900), nested(1001)],
  ['10,000 digits', '1'.repeat(10_000), '1'.repeat(10_001)],
])('JSON text past %s is undecided', (limit, within, past) => {
  const hash = (a) => `{"persistedQuery":{},"a":${a}}`;
  test.each([
    ['the variables of a form', (a) => form(fields({ query, variables: `{"a":${a}}` }))],
    ['the variables of a query', (a) => ({ path: `/?${fields({ query, variables: `{"a":${a}}` })}` })],
    ['the variables of JSON', (a) => json({ query, variables: `{"a":${a}}` })],
    ['the variables of a batch', (a) => json([{ query, variables: `{"a":${a}}` }])],
    [
      'the variables of a persisted operation',
      (a) => json({ id: '1', operationName: 'M', variables: `{"a":${a}}` }),
    ],
    ['extensions', (a) => form(fields({ operationName: 'M', extensions: hash(a) }))],
    [
      'extensions beside an empty query',
      (a) => json([{ query: '', operationName: 'M', extensions: hash(a) }]),
    ],
    [
      'the operations of an upload',
      (a) => multi(`${field('operations', `\r\n\r\n{"query":"${query}","variables":{"a":${a}}}`)}--b--`),
    ],
  ])('in %s', async (_place, requestWith) => {
    webMock.stubRequest('*', '*').toRespond();
    await send(requestWith(within));
    webMock.assert.graphQL('M').wasRequestedOnce();
    notRequested('Other')();
    await send(requestWith(past));
    expect(notRequested('Other')).toThrow(new RegExp(`cannot be known[^]*${limit}`));
  });

  test('beside an id alone, where a text that is no JSON is a miss', async () => {
    webMock.stubRequest('*', '*').toRespond();
    await send(json({ id: '1', variables: '{' }));
    notRequested('M')();
    await send(json({ id: '1', variables: `{"a":${past}}` }));
    expect(notRequested('M')).toThrow('cannot be known');
  });
});

const SDL = 'type Query { a: Int } type Mutation { m(ids: [Int]): Int }';
const withIds = (ids) => json({ query: 'mutation M($ids: [Int]) { m(ids: $ids) }', variables: { ids } });

test.each([
  ['500,000 tokens', (n) => json({ query: `mutation M { m(ids: [${'1 '.repeat(n)}]) }` }), 500_000],
  ['500,000 comments', (n) => json({ query: `${'#\n'.repeat(n)}${query}` }), 500_001],
  ['10,000 operations', (n) => json([{ query }, ...Array(n).fill({ query: '{ a }' })]), 10_000],
])('past %s, a request is undecided and fails the check against a schema', async (limit, requestOf, past) => {
  webMock.useGraphQLSchema(SDL);
  webMock.stubRequest('*', '*').toRespond();
  await send(requestOf(1000));
  webMock.assert.graphQL('M').wasRequestedOnce();
  expect(problems()).toBe('');
  await send(requestOf(past));
  expect(notRequested('Other')).toThrow(new RegExp(`cannot be known[^]*the limit of ${limit}`));
  expect(problems()).toMatch(new RegExp(`^It cannot be checked[^]*the limit of ${limit}`));
});

test.each([
  ['names a query', {}, '"query":"{ a }"', true],
  ["is sent to the schema's own path", { path: '/' }, '"doc_id":"1"', true],
  ['shows no sign of GraphQL', {}, '"b":1', false],
  ['is sent to another path', { path: '/graphql' }, '"query":"{ a }"', false],
])(
  'the check against a schema, for a body that cannot be read and %s',
  async (_sign, options, member, fails) => {
    webMock.useGraphQLSchema(SDL, options);
    webMock.stubRequest('*', '*').toRespond();
    await send({ body: `{${member},"variables":{"a":${nested(1001)}}}` });
    expect(problems()).toMatch(fails ? /^It cannot be checked[^]*1,000 levels/ : /^$/);
  },
);

test('variables of more than 1,000,000 values still match, but cannot be checked against a schema', async () => {
  webMock.useGraphQLSchema(SDL);
  webMock.stubGraphQL('M').toRespond().withData({ m: 1 });
  await send(withIds(Array(1000).fill(1)));
  expect(problems()).toBe('');
  expect((await send(withIds(Array(1_000_000).fill(1)))).status).toBe(200);
  expect(problems()).toMatch(/^It cannot be checked[^]*the limit of 1,000,000 values/);
});

test('the answer to wrong variables has their first 50 errors, and says that there are more', async () => {
  webMock.useGraphQLSchema(SDL).stubAll();
  const errorsFor = async (count) => JSON.parse((await send(withIds(Array(count).fill('x')))).text).errors;
  expect(await errorsFor(50)).toHaveLength(50);
  expect((await errorsFor(5000)).slice(50)).toEqual([
    { message: expect.stringContaining('Too many errors') },
  ]);
  expect(problems()).toContain('The client is wrong');
});
