import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { buildSchema, getIntrospectionQuery, introspectionFromSchema } from 'graphql';
import { expect, test } from 'vitest';
import { multipart, postJSON, send } from '../../support/client.js';
import { problems } from '../../support/openapi.js';
import { webMock } from '../../support/server.js';

const FILE = 'test/support/fixtures/zoo.graphql';
const SDL = readFileSync(FILE, 'utf8');
const ask = async (query, variables = {}, path = '/graphql') =>
  (await postJSON(path, { query, variables })).json();
const introspection = introspectionFromSchema(buildSchema(SDL));

test.each([[SDL], [FILE], [pathToFileURL(FILE)], [introspection], [{ data: introspection }]])(
  'stubAll answers from schema %#',
  async (source) => {
    webMock.useGraphQLSchema(source, { scalars: { Date: '2020-01-01' } }).stubAll();
    expect(
      await ask('{ cat(id: "7") { id n: name born } animals { __typename id ... on Dog { bark } } }'),
    ).toEqual({
      data: {
        cat: { id: '7', n: 'string', born: '2020-01-01' },
        animals: [{ __typename: 'Dog', id: 'id-1', bark: 'LOUD' }],
      },
    });
    expect((await ask(getIntrospectionQuery())).data.__schema.queryType.name).toBe('Query');
  },
);

test('withSample merges values in, takes the type that they fit, and joins errors', async () => {
  webMock.useGraphQLSchema(FILE).stubAll();
  webMock
    .stubGraphQL('Zoo')
    .toRespond()
    .withSample({ animals: [{ name: 'Tom' }, { __typename: 'Dog', age: 3 }], pet: null })
    .withErrors('No pet');
  expect(
    await ask('query Zoo { pet { __typename } animals { age ... on Cat { name } ... on Dog { bark } } }'),
  ).toEqual({
    data: {
      pet: null,
      animals: [
        { age: 1, name: 'Tom' },
        { age: 3, bark: 'LOUD' },
      ],
    },
    errors: [{ message: 'No pet' }],
  });
});

test.each([
  [{ cat: { age: '3' } }, '{ cat(id: 1) { age } }', 'cat.age: expected Int, received "3"'],
  [{ cat: { aeg: 3 } }, '{ cat(id: 1) { age } }', 'cat.aeg: the type Cat has no such field'],
  [{ pet: { __typename: 'Cow' } }, '{ pet { __typename } }', 'Cow'],
  [undefined, '{ cat(id: 1) { born } }', 'cat.born: the scalar Date has no sample'],
])('withSample(%j) for %s fails the test', async (overrides, query, problem) => {
  webMock.useGraphQLSchema(FILE);
  webMock.stubGraphQL('*').toRespond().withSample(overrides);
  expect((await ask(query)).errors[0].message).toContain(problem);
  expect(problems()).toContain(problem);
});

test.each([
  ['{ cat(id: 1) { nmae } }', {}, 'Did you mean "name"'],
  ['query($n: Int) { animals(first: $n) { id } }', { n: 'x' }, 'Int cannot represent'],
  ['subscription { a }', {}, 'no subscription type'],
  ['{ cat', {}, 'malformed'],
])('%s with %j is the fault of the client', async (query, variables, problem) => {
  webMock.useGraphQLSchema(FILE).stubAll();
  expect((await ask(query, variables)).errors[0].message).toContain(problem);
  expect(problems()).toMatch(new RegExp(`^The client is wrong.*zoo.graphql[^]*${problem}`));
});

test.each([
  [
    '{ pet { ... on Cat { ... on Animal { age } } } }',
    { pet: { __typename: 'Dog' } },
    { pet: { __typename: 'Cat' } },
    'pet.age: it is selected',
  ],
  ['{ pet { ... on Cat { name age } } }', { pet: {} }, { pet: { name: 'T' } }, 'pet.age: it is selected'],
  ['{ pet { __typename } }', { pet: { __typename: 'Cat' } }, { pet: {} }, 'pet.__typename: it is selected'],
  [
    '{ animals { id } }',
    { animals: [{ id: '1' }] },
    { animals: [{ id: 1 }] },
    'animals[0].id: expected ID, as a string',
  ],
  ['{ animals { id } }', { animals: [] }, { animals: [null] }, 'animals[0]: expected Animal!, received null'],
  [
    '{ pet { ... on Dog { bark } } }',
    { pet: { bark: 'SOFT' } },
    { pet: { bark: 'soft' } },
    'pet.bark: expected Volume',
  ],
  [
    '{ cat(id: 1) { age } }',
    { cat: null },
    { cat: { __typename: 'Dog', age: 1 } },
    'cat.__typename: expected "Cat"',
  ],
])('%s takes the data %j, and not %j, from any stub', async (query, good, bad, problem) => {
  webMock.useGraphQLSchema(FILE);
  webMock.stubRequest('POST', '/graphql').toRespond().withJSON({ data: good }).thenRespond().withData(bad);
  await ask(query);
  expect(problems()).toBe('');
  await ask(query);
  expect(problems()).toContain(`✗ data    ${problem}`);
});

test('a schema holds on its path until reset(), and outsideContract excuses one side', async () => {
  const api = webMock.useGraphQLSchema(FILE, { path: '/zoo' });
  webMock.stubGraphQL('*').outsideContract('request').toRespond().withData({ a: 1, animals: 1 });
  await ask('{ a }', {}, '/zoo');
  await ask('{ animals }', {}, '/other');
  expect(problems()).toBe('');
  await ask('{ animals { id } }', {}, '/zoo');
  expect(problems()).toContain('expected a list');
  webMock.reset();
  expect(() => api.stubAll()).toThrow('a reset() has ended');
});

test("an upload's file counts as its variable", async () => {
  webMock.useGraphQLSchema(FILE).stubAll();
  const operations = JSON.stringify({
    query: 'mutation($f: Upload!) { photograph(file: $f) }',
    variables: { f: null },
  });
  const upload = await multipart([
    ['operations', operations],
    ['map', '{"0":["variables.f"]}'],
    ['0', new Blob(['x'])],
  ]);
  expect((await send(upload)).text).toBe('{"data":{"photograph":false}}');
});

test.each([
  ['type Query { a', {}, /does not parse, at line 1, column 15/],
  ['type Query { a: Nothing }', {}, /not a valid schema: Unknown type "Nothing"/],
  ['type A { a: Int }', {}, /not a valid schema: Query root type/],
  ['gone.graphql', {}, /no such file/],
  [{}, {}, /SDL, a path/],
  [FILE, { scalars: { Day: 1 } }, /Day, which is no scalar/],
])('useGraphQLSchema(%j, %j) throws', (source, options, message) => {
  expect(() => webMock.useGraphQLSchema(source, options)).toThrow(message);
});

test('a Float may be a whole number of any size, and an Int may not', async () => {
  webMock.useGraphQLSchema('type Query { f: Float, all: [Float!], i: Int }');
  webMock
    .stubGraphQL('Data')
    .toRespond()
    .withData({ f: 1e16, all: [-1e20] });
  webMock
    .stubGraphQL('Sample')
    .toRespond()
    .withSample({ f: 1e16, all: [-1e20] });
  webMock.stubGraphQL('Int').toRespond().withData({ i: 1e16 });
  for (const name of ['Data', 'Sample'])
    expect([await ask(`query ${name} { f all }`), problems()]).toEqual([
      { data: { f: 1e16, all: [-1e20] } },
      '',
    ]);
  await ask('query Int { i }');
  expect(problems()).toContain('i: expected Int');
});

test("a subgraph's SDL needs no declaration of its directives, and answers a gateway", async () => {
  const subgraph = `
    extend schema @link(url: "https://specs.example.test/federation/v2.0", import: ["@key"])
    type Review @key(fields: "id") @key(fields: "text") { id: ID!, text: String @shareable }
    extend type User @key(fields: "id") { id: ID! @external, reviews: [Review!]! }
    extend type Query { latest: Review @aws_auth(groups: ["a"]) }`;
  webMock.useGraphQLSchema(subgraph).stubAll();
  const entities =
    'query($r: [_Any!]!) { _entities(representations: $r) { ... on User { reviews { text } } } }';
  expect([
    await ask('{ latest { text } }'),
    await ask(entities, { r: [{ __typename: 'User', id: '1' }] }),
    problems(),
  ]).toEqual([
    { data: { latest: { text: 'string' } } },
    { data: { _entities: [{ reviews: [{ text: 'string' }] }] } },
    '',
  ]);
  await ask('{ latest @key { text } }');
  expect(problems()).toContain('Unknown directive "@key"');
});

test('a query with 400 fragments is valid, and its mistakes are still found', async () => {
  webMock.useGraphQLSchema(FILE).stubAll();
  const names = Array.from({ length: 400 }, (_, i) => `F${i}`);
  const fragments = names.map((name) => `fragment ${name} on Cat { id name age }`).join('\n');
  const query = (more) =>
    `{ cat(id: "1") { ${more} ${names.map((name) => `...${name}`).join(' ')} } } ${fragments}`;
  expect([await ask(query('')), problems()]).toEqual([
    { data: { cat: { id: '1', name: 'string', age: 1 } } },
    '',
  ]);
  await ask(query('nmae'));
  expect(problems()).toContain('Did you mean "name"');
  await ask('{ cat(id: "1") { id: age ...F } } fragment F on Cat { id }');
  expect(problems()).toContain('Fields "id" conflict');
});

test('an introspection may go to any depth', async () => {
  webMock.useGraphQLSchema(FILE).stubAll();
  await ask('{ __type(name: "Cat") { fields { type { fields { type { fields { name } } } } } } }');
  expect(problems()).toBe('');
});

test('a document that is too deep to parse names that limit, and does not blame the client', async () => {
  webMock.useGraphQLSchema(FILE).stubAll();
  await ask(`${'{ a '.repeat(50_000)}${'}'.repeat(50_000)}`);
  expect(problems()).toMatch(/^It cannot be checked[^]*too deeply for Node's stack/);
});

test("a subgraph's sample has an entity for each representation, in order", async () => {
  webMock
    .useGraphQLSchema(
      'type A @key(fields: "id") { id: ID!, n: Int } type B @key(fields: "sku") { sku: String }',
    )
    .stubAll();
  const query =
    'query($r: [_Any!]!) { _entities(representations: $r) { ... on A { id n } ... on B { sku } } }';
  const r = [
    { __typename: 'B', sku: 'x' },
    { __typename: 'A', id: '7' },
  ];
  expect(await ask(query, { r })).toEqual({ data: { _entities: [{ sku: 'x' }, { id: '7', n: 1 }] } });
});
