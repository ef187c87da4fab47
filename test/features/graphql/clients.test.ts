import { expect, test } from 'vitest';
import { get, postJSON } from '../../support/client.js';
import { problems } from '../../support/openapi.js';
import { webMock } from '../../support/server.js';

const ask = async (body) => (await postJSON('/graphql', body)).json();

test.each([{ doc_id: '1' }, { id: '1', query: null }, { id: '1', variables: {} }])(
  'the persisted operation %j is undecided, and with a name is matched by it',
  async (sent) => {
    await ask(sent).catch(() => {});
    expect(() => webMock.assert.graphQL('Pay').wasNotRequested()).toThrow('cannot be known');
    webMock.reset();
    webMock.stubGraphQL('Pay').withVariables({ n: 1 }).toRespond().withData({ paid: true });
    expect(await ask({ ...sent, operationName: 'Pay', variables: { n: 1 } })).toEqual({
      data: { paid: true },
    });
    webMock.assert.graphQL('Pay').wasRequestedOnce();
    webMock.assert.graphQL('Other').wasNotRequested();
    expect(() => webMock.assert.graphQL('{ paid }').wasNotRequested()).toThrow('cannot be known');
  },
);

test('plain JSON with an id is no operation', async () => {
  await postJSON('/users', { id: '1', name: 'A' });
  webMock.assert.graphQL('Pay').wasNotRequested();
});

test("a stub on a persisted query's hash answers it beside a GraphQL stub", async () => {
  webMock.stubGraphQL('Other');
  webMock
    .stubRequest('POST', '/graphql')
    .withJSON('extensions.persistedQuery.sha256Hash', 'ab')
    .toRespond()
    .withData({ a: 1 });
  const byHash = (sha256Hash) => ask({ extensions: { persistedQuery: { version: 1, sha256Hash } } });
  expect([await byHash('ab'), await byHash('cd')]).toMatchObject([
    { data: { a: 1 } },
    { errors: [{ message: 'PersistedQueryNotFound' }] },
  ]);
});

test('a mutation by GET gets 405', async () => {
  const stub = webMock.stubGraphQL('Pay').toRespond().withData({ pay: true });
  const response = await get(`/?${new URLSearchParams({ query: 'mutation Pay { pay }' })}`);
  expect([response.status, response.headers.get('allow'), stub.requests]).toEqual([405, 'POST', []]);
});

test.each([
  [{ query: 'query A { ...F }' }, 'spreads the fragment F'],
  [{ query: '{ a }', operationName: 'A' }, 'no operation named A'],
])('%j is a miss that says why', async (sent, cause) => {
  webMock.stubGraphQL('A');
  expect((await ask(sent)).errors[0].message).toContain(cause);
});

test.each([
  ['{ a(x: RED) }', '{ a(x: RED) }', '{ a(x: "RED") }'],
  ['{ a(x: 9007199254740993) }', '{ a(x: 9007199254740993) }', '{ a(x: 9007199254740992) }'],
  ['{ a(x: { b: 1.0, c: $v }) }', '{ a(x: { c: $v, b: 1 }) }', '{ a(x: { c: "$v", b: 1 }) }'],
  ['{ a @connection(key: "k") { b local @client } }', '{ a { b } }', '{ a @live { b } }'],
])('a stub for %s takes %s, and not %s', async (declared, equal, other) => {
  webMock.stubGraphQL(declared).toRespond().withErrors('taken');
  expect((await ask({ query: equal })).errors[0].message).toBe('taken');
  expect((await ask({ query: other })).errors[0].message).toContain('No stub matched');
});

test.each([
  ['{ pet { ... on Cat { name } } }', { pet: {} }, { pet: { nmae: 'T' } }],
  ['{ pet { ... on Dog { ... on Cat { bark } } } }', { pet: { __typename: 'Cat' } }, {}],
])('with no schema, %s takes %j, and not %j', async (query, good, bad) => {
  webMock.stubGraphQL('*').toRespond().withData(good).thenRespond().withData(bad);
  await ask({ query });
  expect(problems()).toBe('');
  await ask({ query });
  expect(problems()).toContain('does not fit');
});
