import { parse } from 'graphql';
import { expect, test } from 'vitest';
import { get, multipart, post, postJSON } from '../../support/client.js';
import { problems } from '../../support/openapi.js';
import { thrownBy } from '../../support/outcomes.js';
import { restartWith, webMock } from '../../support/server.js';

const query = 'query GetUser($id: ID!, $size: Int = 5) { user(id: $id) { name } }';
const USER = { user: { name: 'A' } };
const ask = async (body) => (await postJSON('/graphql', body)).json();
const variables = { id: '1' };

test.each([
  ['POST', () => postJSON('/graphql', { query, variables, operationName: null })],
  ['GET', () => get(`/any?${new URLSearchParams({ query, variables: JSON.stringify(variables) })}`)],
  ['a form', () => post('/graphql', new URLSearchParams({ query, variables: JSON.stringify(variables) }))],
  [
    'application/graphql',
    () => post('/graphql?variables={"id":"1"}', query, { 'content-type': 'application/graphql' }),
  ],
  [
    'a document of several',
    () => postJSON('/', { query: `query Other { a } ${query}`, variables, operationName: 'GetUser' }),
  ],
  [
    'an upload',
    async () => {
      const { body, headers } = await multipart([
        ['operations', JSON.stringify({ query, variables })],
        ['0', new Blob(['x'])],
      ]);
      return post('/graphql', body, headers);
    },
  ],
])('an operation is matched when it comes by %s', async (_name, send) => {
  webMock.stubGraphQL('GetUser').withVariables({ id: '1', size: 5 }).toRespond().withData(USER);
  expect(await (await send()).json()).toEqual({ data: USER });
  expect(webMock.assert.graphQL('GetUser').withVariables({ id: /1/ }).wasRequestedOnce().graphQL()).toEqual({
    name: 'GetUser',
    type: 'query',
    query: expect.stringContaining(query),
    variables: { id: '1', size: 5 },
  });
  webMock.assert.graphQL('GetUser', { path: '/other' }).wasNotRequested();
});

test('a named document matches by its name, an anonymous one by its selections, and * comes last', async () => {
  webMock.stubGraphQL(parse('query GetUser { other }')).toRespond().withErrors('named');
  webMock
    .stubGraphQL('{ a(x: 1, y: "s") { b ...F } } fragment F on A { c }')
    .toRespond()
    .withErrors(['anonymous']);
  webMock.stubGraphQL('*').toRespond().withErrors(new Error('any'));
  const sent = [
    query,
    'query {\n a(y: "s" x: 1) { ...F, b __typename } } # hi\nfragment F on A { c __typename }',
    '{ a(x: 2, y: "s") { b } }',
  ];
  const answers = await Promise.all(sent.map((text) => ask({ query: text })));
  expect(answers).toEqual(['named', 'anonymous', 'any'].map((message) => ({ errors: [{ message }] })));
});

test('a miss is a GraphQL error that names the nearest operation and the variable, with a stub to paste', async () => {
  webMock.stubGraphQL('GetUser').withVariables({ id: 1 }).toRespond().withData(USER);
  webMock.stubGraphQL('GetPosts');
  const response = await postJSON('/graphql', { query, variables });
  expect([response.status, response.headers.get('content-type')]).toEqual([
    501,
    'application/graphql-response+json',
  ]);
  const lines = (await response.json()).errors[0].message.split('\n');
  expect(lines).toEqual([
    'No stub matched POST /graphql (query GetUser).',
    '',
    expect.stringMatching(/^Closest stub: GraphQL GetUser, declared at /),
    '  ✓ graphql "GetUser"',
    '  ✗ json    variables.id: expected 1, received "1" (a string)',
    '',
    'Other stubs: GraphQL GetPosts',
    '',
    'To answer this request:',
    "  webMock.stubGraphQL('GetUser').withVariables({ id: '1', size: 5 }).toRespond().withData({});",
  ]);
  expect(() => webMock.assert.graphQL('GetUsers').wasRequested()).toThrow(
    'expected "GetUsers", received "GetUser"',
  );
  expect((await get('/search?query=shoes')).headers.get('content-type')).toContain('text/plain');
});

test('a malformed document throws when declared, and from a client is a miss', async () => {
  expect(() => webMock.stubGraphQL('query { a')).toThrow('line 1, column 10: Syntax Error');
  expect(() => webMock.assert.graphQL('query A { a } query B { b }')).toThrow('has 2 operations');
  expect(() => webMock.stubGraphQL(undefined)).toThrow("a name, '*'");
  expect(() => webMock.stubGraphQL('A').withVariables('id')).toThrow('an object');
  expect((await ask({ query: 'query A { a' })).errors[0].message).toContain('Syntax Error: Expected Name');
  expect(thrownBy(() => webMock.history.last.graphQL()).message).toContain('Syntax Error');
});

test('what cannot be read is not taken for a miss', async () => {
  await post('/graphql', 'x', { 'content-encoding': 'snappy' });
  expect(() => webMock.assert.graphQL('A').wasNotRequested()).toThrow('cannot be known');
  webMock.reset();
  await postJSON('/graphql', { query: '{a'.repeat(50_000) });
  expect(() => webMock.assert.graphQL('A').wasNotRequested()).toThrow('nests too deeply');
});

test('each operation of a batch is matched, answered and counted on its own', async () => {
  const first = webMock.stubGraphQL('GetUser').toRespond().withData(USER).withDelay(5).once();
  webMock
    .stubGraphQL('GetUser')
    .toRespondWith((request, response) =>
      response.withData({ user: { name: request.graphQL().variables.id } }),
    );
  const [a, b, c] = await ask([
    { query, variables },
    { query, variables: { id: '2' } },
    { query: 'mutation Pay { pay }' },
  ]);
  expect([a, b]).toEqual([{ data: USER }, { data: { user: { name: '2' } } }]);
  expect(c.errors[0].message).toContain('(mutation Pay, operation 3 of its batch)');

  const { assert } = webMock;
  assert.post('/graphql').withVariables({ id: '2' }).wasRequestedOnce();
  assert.graphQL('GetUser').wasRequestedTimes(2);
  assert.graphQL('Pay').withVariables({ id: '2' }).wasNotRequested();
  assert.inOrder(assert.graphQL('GetUser'), assert.graphQL('Pay'));
  expect(() => assert.inOrder(assert.graphQL('Pay'), assert.graphQL('GetUser'))).toThrow('in order');
  expect(() => assert.noUnmatchedRequests()).toThrow('1 request did not');
  expect(first.requests.map((request) => request.graphQL().variables.id)).toEqual(['1']);
});

test('an ordinary stub may answer a batch whole, whose operations still count', async () => {
  webMock.stubGraphQL('Other');
  webMock.stubRequest('POST', '/graphql').toRespond().withJSON(['whole']);
  expect(await ask([{ query }, { query }])).toEqual(['whole']);
  webMock.assert.graphQL('GetUser').wasRequestedTimes(2);
});

test('a hash alone gets PersistedQueryNotFound, and is not counted', async () => {
  await restartWith({ strict: true });
  webMock.stubGraphQL('GetUser').toRespond().withData(USER).once();
  const hash = { operationName: 'GetUser', extensions: { persistedQuery: { version: 1, sha256Hash: 'ab' } } };
  expect((await ask(hash)).errors[0].message).toBe('PersistedQueryNotFound');
  expect(await ask([hash, { ...hash, query }])).toMatchObject([
    { errors: [{ message: 'PersistedQueryNotFound' }] },
    { data: USER },
  ]);
  webMock.assert.graphQL('GetUser').wasRequestedOnce();
});

const PETS = '{ pet { __typename ... on Dog { name bark } ...C } } fragment C on Cat { name lives }';

test.each([
  ['{ a b }', { a: null, b: 1, c: 2 }, { a: 1 }, 'b: it is selected, but missing'],
  ['{ x: a }', { x: 1 }, { a: 1 }, 'x: it is selected, but missing (it is the alias of a'],
  ['{ a { b } }', { a: [[{ b: 1 }, null]] }, { a: [[{ b: 1 }, {}]] }, 'a[0][1].b: it is selected'],
  ['{ a { b __typename } }', { a: { b: 1 } }, { a: 'b' }, 'a: fields of it are selected, but it is "b"'],
  [
    'query($on: Boolean = true) { a @skip(if: $on) b @include(if: $on) ... @include(if: false) { c } }',
    { b: 1 },
    { a: 1 },
    'b: it is',
  ],
  ['{ ...Q } fragment Q on Query { a ...Q }', { a: 1 }, {}, 'a: it is'],
  [
    PETS,
    { pet: { __typename: 'Cat', name: 'T', lives: 9 } },
    { pet: { __typename: 'Cat', name: 'T' } },
    'pet.lives: it is',
  ],
  [
    PETS,
    { pet: { __typename: 'Fish' } },
    { pet: { name: 'T', lives: 9 } },
    'pet.__typename: it is missing, and the fragment on',
  ],
  [
    '{ a { ... on Node { id rank } } }',
    { a: { id: 1, rank: 1 } },
    { a: { __typename: 'User', id: 1 } },
    'a.rank: it is',
  ],
])('%s takes the data %j, and not %j', async (text, good, bad, problem) => {
  webMock.stubGraphQL('*').toRespond().withData(good).thenRespond().withData(bad);
  await ask({ query: text });
  expect(problems()).toBe('');
  expect(await ask({ query: text })).toEqual({ data: bad });
  expect(problems()).toContain(`✗ data    ${problem}`);
});

test('null beside an error is whole, and outsideContract allows the rest', async () => {
  const errors = [{ message: 'No', path: ['user'] }];
  webMock
    .stubGraphQL('GetUser')
    .toRespond()
    .withErrors(errors)
    .withData({ user: null })
    .thenRespond()
    .withData(null);
  webMock.stubGraphQL('Partial').outsideContract().toRespond().withData({});
  expect([await ask({ query }), await ask({ query }), await ask({ query: 'query Partial { a }' })]).toEqual([
    { data: { user: null }, errors },
    { data: null },
    { data: {} },
  ]);
  expect(problems()).toBe('');
});
