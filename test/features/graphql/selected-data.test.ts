import { expect, test } from 'vitest';
import { postJSON } from '../../support/client.js';
import { problems } from '../../support/openapi.js';
import { webMock } from '../../support/server.js';

const SDL = `
  scalar JSON
  interface Node { id: ID! }
  type User implements Node { id: ID!, name: String, friends: [User!], settings: JSON }
  type Team implements Node { id: ID!, size: Int }
  type Query { u: User, node: Node }`;
const USER = { __typename: 'User', id: '1', name: 'Zoë', friends: [{ id: '2', name: 'B' }] };
const ask = (query) => postJSON('/graphql', { query });
const dataFor = async (query) => (await (await ask(query)).json()).data;

function answerWith(data) {
  webMock.useGraphQLSchema(SDL);
  return webMock.stubGraphQL('*').toRespond().withData(data);
}

test.each([
  ['{ u { id } }', { u: { id: '1' } }],
  ['{ u { name friends { id } } }', { u: { name: 'Zoë', friends: [{ id: '2' }] } }],
  ['{ me: u { n: name } }', { me: { n: 'Zoë' } }],
  ['{ u { id name @skip(if: true) } }', { u: { id: '1' } }],
  ['{ u { friends { __typename } } }', { u: { friends: [{ __typename: 'User' }] } }],
  ['{ node { ... on User { name } ... on Team { id } } }', { node: { name: 'Zoë' } }],
  ['{ node { ... on Team { id } } }', { node: {} }],
])('%s gets exactly what it selects', async (query, selected) => {
  answerWith({ u: USER, node: USER });
  expect([await dataFor(query), problems()]).toEqual([selected, '']);
});

test.each([
  ['an ordinary stub', (stub, result) => stub.toRespond().withJSON(result)],
  ['a compressed body', (stub, result) => stub.toRespond().withJSON(result).withContentEncoding('gzip')],
  ['a throttled body', (stub, result) => stub.toRespond().withJSON(result).withThrottle(1e6)],
  ['a Response', (stub, result) => stub.toRespondWith(() => Response.json(result))],
])('so does the answer of %s, which keeps its errors and extensions', async (_what, respond) => {
  webMock.useGraphQLSchema(SDL);
  const rest = { errors: [{ message: 'Slow' }], extensions: { cost: 1 } };
  respond(webMock.stubRequest('POST', '/graphql'), { data: { u: USER }, ...rest });
  expect(await (await ask('{ u { name } }')).json()).toEqual({ data: { u: { name: 'Zoë' } }, ...rest });
});

test('each operation of a batch gets its own selection', async () => {
  answerWith({ u: USER });
  const batch = await postJSON('/graphql', [{ query: '{ u { id } }' }, { query: '{ u { name } }' }]);
  expect(await batch.json()).toEqual([{ data: { u: { id: '1' } } }, { data: { u: { name: 'Zoë' } } }]);
});

test('a body that is cut still arrives as far as the cut, and then fails', async () => {
  answerWith({ u: USER }).cutAfter(5);
  const reader = (await ask('{ u { id } }')).body.getReader();
  expect(Buffer.from((await reader.read()).value).toString()).toBe('{"dat');
  await expect(reader.read()).rejects.toThrow();
});

test('an answer that is exact already goes byte for byte, and so does one outside the contract', async () => {
  const text = '{ "data": { "u": { "name": "é", "id": "1" } } }';
  webMock.useGraphQLSchema(SDL);
  webMock.stubGraphQL('Exact').toRespond().withBody(text, 'application/json');
  webMock.stubGraphQL('Outside').outsideContract('response').toRespond().withBody(text, 'application/json');
  expect(await (await ask('query Exact { u { id name } }')).text()).toBe(text);
  expect(await (await ask('query Outside { u { id } }')).text()).toBe(text);
});

test("a stub's own introspection is sent as it is", async () => {
  answerWith({ __schema: { queryType: { name: 'Other' } } });
  expect(await dataFor('{ __schema { queryType { name } } }')).toEqual({
    __schema: { queryType: { name: 'Other' } },
  });
});

test.each([
  [{ u: { id: '1', bogus: 1 } }, 'u.bogus: the type User has no such field'],
  [{ u: { id: '1' }, bogus: 1 }, 'bogus: the type Query has no such field'],
  [{ u: { id: '1', friends: [{ nmae: 'B' }] } }, 'u.friends[0].nmae: the type User has no such field'],
  [{ u: { id: '1' }, node: { __typename: 'Team', name: 'A' } }, 'node.name: the type Team has no such field'],
  [{ u: { id: '1' }, node: { bogus: 1 } }, 'node.bogus: the type Node has no such field'],
])('%j has a field that the schema lacks, which is not sent and fails the test', async (data, problem) => {
  answerWith(data);
  expect(await dataFor('{ u { id } }')).toEqual({ u: { id: '1' } });
  expect(problems()).toContain(`✗ data    ${problem}`);
});

test('an alias, even a skipped one, and the inside of a custom scalar are no unknown fields', async () => {
  answerWith({ me: { key: '1', n: 'A', name: 'A', settings: { any: [{ thing: 1 }] } } });
  expect([await dataFor('{ me: u { key: id n: name @skip(if: true) settings } }'), problems()]).toEqual([
    { me: { key: '1', settings: { any: [{ thing: 1 }] } } },
    '',
  ]);
});

test('a batch that an ordinary stub answers whole is trimmed and checked, result by result', async () => {
  webMock.useGraphQLSchema(SDL);
  const results = (second) => [{ data: { u: USER } }, { data: { u: second } }];
  webMock
    .stubRequest('POST', '/graphql')
    .toRespond()
    .withJSON(results(USER))
    .thenRespond()
    .withJSON(results({}));
  const send = () => postJSON('/graphql', [{ query: '{ u { id } }' }, { query: '{ u { name } }' }]);
  expect([await (await send()).json(), problems()]).toEqual([
    [{ data: { u: { id: '1' } } }, { data: { u: { name: 'Zoë' } } }],
    '',
  ]);
  await send();
  expect(problems()).toMatch(/operation 2 of its batch[^]*u\.name: it is selected, but missing/);
});

test.each([
  [{ id: '1', friends: [] }, /node\.name: it is selected, but missing/],
  [{ id: '1', name: 'A', size: 1 }, /node: no one type of Node has all of its keys/],
  [{ id: '1', size: 1 }, /^$/],
  [{ id: '1' }, /^$/],
])('with no __typename, the keys of %j decide which types it may have', async (node, problem) => {
  answerWith({ node });
  await ask('{ node { id ... on User { name } } }');
  expect(problems()).toMatch(problem);
});
