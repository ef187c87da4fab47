import { expect, test } from 'vitest';
import { get, postJSON } from '../../support/client.js';
import { problems } from '../../support/openapi.js';
import { DOCUMENT, ORDER } from '../../support/openapi-orders.js';
import { webMock } from '../../support/server.js';

test('withSample merges at any depth, fills out the items of an array, and follows a tag to its branch', async () => {
  const overrides = {
    id: 2n ** 60n,
    at: new Date(0),
    buyer: { vip: true },
    lines: [{ qty: 2 }, { sku: 'B' }],
    pay: { by: 'Bank' },
  };
  webMock.useOpenAPI(DOCUMENT).stub('save').toRespond().withSample(overrides).thenRespond();
  const text = await (await postJSON('/', ORDER)).text();
  expect(text).toContain('"id":1152921504606846976');
  expect(JSON.parse(text)).toMatchObject({
    state: 'new',
    at: '1970-01-01T00:00:00.000Z',
    buyer: { name: 'string', vip: true },
    lines: [
      { sku: 'string', qty: 2 },
      { sku: 'B', qty: 1 },
    ],
  });
  expect(JSON.parse(text).pay).toEqual({ by: 'Bank', iban: 'string' });
  expect(await (await postJSON('/', ORDER)).json()).toMatchObject({ id: 1, buyer: { vip: false } });
});

test('withSample works on any stub and in a responder, and its result is checked', async () => {
  webMock.useOpenAPI(DOCUMENT);
  webMock
    .stubRequest('POST', '/')
    .toRespondWith((request, response) => response.withSample({ id: request.json().id }))
    .thenRespond()
    .withSample({ lines: [{ qty: 'x' }] })
    .thenRespond(204)
    .withSample({});
  expect(await (await postJSON('/', { ...ORDER, id: 7 })).json()).toMatchObject({ id: 7, state: 'new' });
  for (const problem of ['lines[0].qty: expected an integer', 'documents no body for 204']) {
    await postJSON('/', ORDER);
    expect(problems()).toContain(problem);
  }
});

test('withSample with no contract says what it needs', async () => {
  webMock.stubRequest('GET', '/').toRespond().withSample();
  expect((await get()).status).toBe(500);
  expect(problems()).toContain('needs useOpenAPI(…) or useGraphQLSchema(…)');
});
