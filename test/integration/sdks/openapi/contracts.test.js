import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { Octokit } from '@octokit/rest';
import { cacheExchange, Client, fetchExchange } from '@urql/core';
import { request } from 'graphql-request';
import { describe, expect } from 'vitest';
import { test } from 'webmocks/vitest';

const QUERY = `
  query Zoo($first: Int) {
    animals(first: $first) { ...Basics ... on Dog { bark } }
    pet { ... on Cat { name born ... on Animal { age } } }
  }
  fragment Basics on Animal { id age }`;
const variables = { first: 2 };
const cache = () => new InMemoryCache({ possibleTypes: { Animal: ['Cat', 'Dog'] } });

describe.each(
  Object.entries({
    'Apollo Client': async (uri) =>
      (
        await new ApolloClient({ link: new HttpLink({ uri }), cache: cache() }).query({
          query: gql(QUERY),
          variables,
        })
      ).data,
    urql: async (url) =>
      (await new Client({ url, exchanges: [cacheExchange, fetchExchange] }).query(QUERY, variables)).data,
    'graphql-request': (url) => request(url, QUERY, variables),
  }),
)('%s', (_name, ask) => {
  test('gets a sample with interfaces, unions and a custom scalar', async ({ webMock }) => {
    webMock.useGraphQLSchema('test/support/fixtures/zoo.graphql', { scalars: { Date: '2020-01-01' } });
    webMock
      .stubGraphQL('Zoo')
      .toRespond()
      .withSample({ animals: [{ __typename: 'Cat', age: 3 }, { bark: 'SOFT' }] });
    expect(await ask(webMock.urlFor('graphql'))).toMatchObject({
      animals: [{ age: 3 }, { age: 1, bark: 'SOFT' }],
      pet: { name: 'string', born: '2020-01-01', age: 1 },
    });
  });

  test('has data that lacks a field of an interface reported', async ({ webMock }) => {
    webMock.useGraphQLSchema('test/support/fixtures/zoo.graphql');
    webMock
      .stubGraphQL('Zoo')
      .toRespond()
      .withData({ animals: [], pet: { __typename: 'Cat', name: 'Tom', born: null } });
    await ask(webMock.urlFor('graphql'));
    expect(() => webMock.verify()).toThrow('pet.age: it is selected, but missing');
  });
});

test("an overlay excuses Octokit's way to write a list, and a drift is still caught", async ({ webMock }) => {
  const labels = { name: 'labels', in: 'query', schema: { type: 'array', items: { enum: ['bug', 'docs'] } } };
  const issue = { type: 'object', required: ['number'], properties: { number: { type: 'integer' } } };
  const responses = { 200: { content: { 'application/json': { schema: { type: 'array', items: issue } } } } };
  const document = {
    openapi: '3.0.3',
    paths: {
      '/repos/{owner}/{repo}/issues': { get: { operationId: 'list', parameters: [labels], responses } },
    },
  };
  const list = () =>
    new Octokit({ baseUrl: webMock.baseURL, auth: 'dummy' }).issues.listForRepo({
      owner: 'o',
      repo: 'r',
      labels: ['bug', 'docs'],
    });

  webMock.useOpenAPI(document).stubAll();
  await list();
  expect(() => webMock.verify()).toThrow(/client is wrong[^]*"bug,docs"/);

  webMock.reset();
  const overlay = {
    overlay: '1.0.0',
    actions: [{ target: "$..parameters[?@.name == 'labels']", update: { explode: false } }],
  };
  webMock
    .useOpenAPI(document, { overlay })
    .stub('list')
    .toRespond()
    .thenRespond()
    .withJSON([{ number: '7' }]);
  await list();
  webMock.verify();
  await list();
  expect(() => webMock.verify()).toThrow(/^The stub is wrong[^]*\[0\].number: expected an integer/);
});
