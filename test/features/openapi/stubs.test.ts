import { expect, test } from 'vitest';
import { get, postJSON, statusOf } from '../../support/client.js';
import { documentOf, INTEGER, jsonOf, object, OK, problems, ref, STRING } from '../../support/openapi.js';

import { here } from '../../support/outcomes.js';
import { restartWith, start, webMock } from '../../support/server.js';

const SHOP = 'examples/shop/shop.yaml';
const jsonAt = async (path, init?) => (await get(path, init)).json();

test('a stub gives the first success status, its example and its required headers', async () => {
  const api = webMock.useOpenAPI(SHOP);
  api.stub('getOrder');
  api.stub('post /orders');
  expect(await jsonAt('/v1/orders/7')).toEqual({ id: 7, sku: 'A1', qty: 2, state: 'paid' });
  const created = await postJSON('/orders', { sku: 'B2', qty: 1 });
  expect([created.status, created.headers.get('location')]).toEqual([201, '/v1/orders/7']);
  expect(await created.json()).toEqual({ id: 1, sku: 'A1', qty: 1, state: 'open' });
  expect(api.assert('getOrder', { id: 7 }).wasRequestedOnce().params).toEqual({ id: '7' });
  api.assert('getOrder', { id: 8 }).wasNotRequested();
  expect(() => api.assert('createOrder').withJSON('sku', 'A1').wasRequested()).toThrow(
    'expected "A1", received "B2"',
  );
});

test('a status, a named example, a sequence and a responder work as on any stub', async () => {
  const api = webMock.useOpenAPI(SHOP);
  api.stub('getOrder', { id: 9 }).toRespond(404).thenRespond(404).withExample('gone').thenRespond();
  api.stub('getOrder').toRespondWith((_request, response) => response.withStatus(404).withExample('gone'));
  webMock.stubRequest('GET', '/orders/3').toRespond(404).withExample('unknown');
  const answers = [];
  for (const id of [9, 9, 9, 1, 3]) answers.push(await jsonAt(`/orders/${id}`));
  expect(answers.map(({ reason, id }) => reason ?? id)).toEqual([
    'never existed',
    'deleted',
    7,
    'deleted',
    'never existed',
  ]);
});

test('stubAll is optional and lies beneath a stub of any priority', async () => {
  await restartWith({ strict: true });
  webMock.stubRequest('GET', '/orders/1').withPriority(-5).toRespond(503);
  webMock.useOpenAPI(SHOP).stubAll();
  expect([await statusOf('/orders/1'), await statusOf('/orders/2')]).toEqual([503, 200]);
});

test('a mistake in a call throws at once', () => {
  const api = webMock.useOpenAPI(SHOP);
  expect(() => api.stub('getOrders')).toThrow("The nearest: 'getOrder'");
  expect(() => api.assert('GET /order/{id}')).toThrow("The nearest: 'GET /orders/{id}'");
  expect(() => api.assert('getOrder', { orderId: 1 })).toThrow("no path parameter 'orderId'. It has id.");
  expect(() => api.stub('getOrder', { id: undefined })).toThrow('id must be');
  expect(() => api.stub('getOrder').toRespond().withExample('gone')).toThrow('It has one for 404');
  expect(() => api.stub('getOrder').toRespond(404).withExample('x')).toThrow("It has 'unknown', 'gone'");
  expect(() => webMock.useOpenAPI(SHOP, { strict: true })).toThrow('unknown option');
  expect(() => webMock.useOpenAPI(SHOP, { origin: 'https://shop.test' })).toThrow('is not intercepted');
  webMock.reset();
  expect(() => api.stub('getOrder')).toThrow('a reset() has ended');
});

test('withExample with no document is an error', async () => {
  webMock.stubRequest('GET', '/').toRespond().withExample('a');
  expect(await statusOf()).toBe(500);
  expect(problems()).toContain('needs useOpenAPI');
});

test('a breach changes no answer, and its report names the side, the field, the rule, the place and the stub', async () => {
  webMock.useOpenAPI(SHOP);
  const line = here(1);
  webMock.stubRequest('GET', '/orders/:id').toRespond().withJSON({ id: 7, sku: 'A1', qty: '2' });
  expect(await jsonAt('/orders/7')).toHaveProperty('qty', '2');
  const report = problems();
  expect(report).toContain(line);
  expect(report.split('\n').slice(0, 4)).toEqual([
    `The stub is wrong: the 200 that answered #1 GET /orders/7 breaks getOrder in ${SHOP}.`,
    '  ✓ call    GET /orders/{id}; status, type',
    '  ✗ body    qty: expected an integer, received "2" (type)',
    `            by ${SHOP}#/components/schemas/Order/properties/qty`,
  ]);
  await postJSON('/orders', { sku: 'A1' });
  expect(problems()).toMatch(
    /^The client is wrong: #2 POST \/orders breaks createOrder[^]*qty: it is missing/,
  );
});

test('outsideContract exempts a stub, and a reset ends the checks', async () => {
  webMock.useOpenAPI(SHOP);
  webMock.stubRequest('GET', '/health').outsideContract();
  webMock.stubRequest('GET', '/orders/x').toRespond(418).outsideContract();
  await Promise.all([get('/health'), get('/orders/x')]);
  expect(problems()).toBe('');
  await get('/order/7');
  expect(problems()).toContain('the nearest is /orders/{id}');
  await get('/orders/7', { method: 'DELETE' });
  expect(problems()).toContain('there is only GET /orders/{id}');
  webMock.reset();
  await get('/order/7');
  expect(problems()).toBe('');
});

test.each([
  ['an undocumented status', (stub) => stub.toRespond(403), 'expected 200, 404, received 403'],
  ['no body', (stub) => stub.toRespond(), 'but it is empty'],
  ['another type', (stub) => stub.toRespond().withBody('{}', 'text/html'), 'received text/html'],
  ['broken JSON', (stub) => stub.toRespond().withBody('{', 'application/json'), 'not valid JSON'],
  [
    'a compressed body',
    (stub) => stub.toRespond(404).withJSON({}).withContentEncoding('gzip'),
    'reason: it is missing',
  ],
  ['a throttled body', (stub) => stub.toRespond(404).withJSON({}).withThrottle(1e6), 'reason: it is missing'],
  [
    'a Response',
    (stub) => stub.toRespondWith(() => Response.json({}, { status: 404 })),
    'reason: it is missing',
  ],
  ['429', (stub) => stub.toRespond(429), ''],
  ['503', (stub) => stub.toRespond(503).withBody('<html>'), ''],
  ['a fault', (stub) => stub.toFail('reset'), ''],
  ['a body that is cut', (stub) => stub.toRespond(404).withJSON({ reason: 'x' }).cutAfter(3), ''],
])('a hand-written stub with %s', async (_name, declare, problem) => {
  webMock.useOpenAPI(SHOP);
  declare(webMock.stubRequest('GET', '/orders/7'));
  await jsonAt('/orders/7').catch(() => {});
  await webMock.idle();
  expect(problems()).toEqual(problem ? expect.stringContaining(problem) : '');
});

test('a required header of a response is checked', async () => {
  webMock.useOpenAPI(SHOP);
  webMock.stubRequest('POST', '/orders').toRespond(201).withJSON({ id: 1, sku: 'A1', qty: 1 });
  await postJSON('/orders', { sku: 'A1', qty: 1 });
  expect(problems()).toContain('Location: it is missing');
});

test('basePath asks for that prefix, and origin confines a document', async () => {
  const origin = await start();
  webMock.intercept(origin.baseURL);
  webMock.useOpenAPI(SHOP, { origin: origin.baseURL, basePath: '/shop/' }).stubAll();
  expect((await fetch(`${origin.baseURL}/shop/orders/7`)).status).toBe(200);
  expect([await statusOf('/shop/orders/7'), problems()]).toEqual([501, '']);
  expect((await fetch(`${origin.baseURL}/v1/orders/7`)).status).toBe(501);
  expect(problems()).toContain('is no operation');
});

test('two documents share a server', async () => {
  webMock.useOpenAPI(SHOP).stubAll();
  webMock.useOpenAPI(documentOf({ '/health': { get: OK } })).stubAll();
  expect([await statusOf('/health'), await statusOf('/orders/7'), problems()]).toEqual([200, 200, '']);
});

test('each request goes to the most concrete path, odd ones included', async () => {
  const spanning = [{ name: 'path', in: 'path', 'x-multi-segment': true }];
  const paths = [
    '/a/{id}',
    '/a/search',
    '/a/{id}.{ext}',
    '/c/{base}...{head}',
    '/a/{id}?beta=true',
    '/f/{path}',
    '/',
  ];
  const operation = (path) => ({
    get: { parameters: spanning, responses: { 200: jsonOf(STRING, { example: path }) } },
  });
  const api = webMock.useOpenAPI(
    documentOf(Object.fromEntries(paths.map((path) => [path, operation(path)]))),
  );
  api.stubAll();
  api.stub('GET /a/{id}');
  const sent = ['/a/1', '/a/search', '/a/x.y.json', '/c/v1.0...main', '/a/1?beta=true', '/f/a/b', '/'];
  expect(await Promise.all(sent.map((path) => jsonAt(path)))).toEqual(paths);
  expect(api.assert('GET /c/{base}...{head}').wasRequested().params).toEqual({ base: 'v1.0', head: 'main' });
  api.assert('GET /a/{id}').wasRequestedOnce();
  expect(await jsonAt('/f')).toBe('/f/{path}');
});

const NODE = {
  ...object({ next: ref('Node'), parent: { allOf: [ref('Node')], nullable: true } }, ['parent']),
};
const TAGGED = { oneOf: [ref('Cat'), ref('Dog')], discriminator: { propertyName: 'kind' } };
const schemas = {
  Node: NODE,
  Cat: object({ kind: STRING }),
  Dog: object({ kind: STRING }),
  Loop: object({ a: ref('Loop') }, ['a']),
};

test.each([
  [{ type: 'string', pattern: '^cus_[a-z0-9]{4}\\-\\d+$' }, 'cus_aaaa-1'],
  [{ type: 'string', pattern: '^[A-Z]+$', minLength: 5 }, 'AAAAAAAA'],
  [{ type: 'string', format: 'date', example: 'soon' }, '2020-01-01'],
  [{ type: 'string', maxLength: 2 }, 'st'],
  [{ type: 'integer', minimum: 10, exclusiveMinimum: true, multipleOf: 5 }, 15],
  [{ type: 'number', minimum: 0.1, maximum: 0.3 }, 0.2],
  [{ type: 'array', items: INTEGER, minItems: 3, uniqueItems: true }, [1, 2, 0]],
  [
    { allOf: [object({ a: INTEGER }), { required: ['b'], properties: { b: { enum: ['x'] } } }] },
    { a: 1, b: 'x' },
  ],
  [{ oneOf: [object({ a: INTEGER }, ['a']), object({ b: INTEGER }, ['b'])] }, { a: 1 }],
  [{ type: 'object', additionalProperties: INTEGER, minProperties: 1 }, { string: 1 }],
  [object({ id: INTEGER, password: { ...STRING, writeOnly: true } }, ['password']), { id: 1 }],
  [
    object({ has_more: { type: 'boolean', example: true }, next_cursor: STRING }, ['has_more']),
    { has_more: false },
  ],
  [object({ id: INTEGER, odd: { pattern: '(' } }), { id: 1 }],
  [ref('Node'), { parent: null }],
  [TAGGED, { kind: 'Cat' }],
])('the sample for %j is %j', async (schema, sample) => {
  const paths = { '/': { get: { responses: { 200: jsonOf(schema) } } } };
  webMock.useOpenAPI(documentOf(paths, { components: { schemas } })).stubAll();
  expect(await jsonAt('/')).toEqual(sample);
});

test.each([[ref('Loop')], [{ type: 'integer', minimum: 2, maximum: 1 }]])(
  '%j has no sample, which is an error when called',
  async (schema) => {
    const paths = { '/': { get: { responses: { 200: jsonOf(schema) } } } };
    webMock.useOpenAPI(documentOf(paths, { components: { schemas } })).stubAll();
    expect(await statusOf()).toBe(500);
    expect(problems()).toContain('GET / has no valid sample for 200');
  },
);

test('an invalid example is passed over, and the type follows Accept', async () => {
  const schema = {
    ...object({ id: { ...INTEGER, xml: { attribute: true } }, tags: { items: STRING } }),
    xml: { name: 'pet' },
  };
  const examples = { bad: { value: { id: 'x' } }, good: { value: { id: 5 } } };
  const content = { 'application/xml': { schema }, 'application/json': { schema, examples } };
  webMock.useOpenAPI(documentOf({ '/': { get: { responses: { 200: { content } } } } })).stubAll();
  expect(await jsonAt('/')).toEqual({ id: 5 });
  expect(await (await get('/', { headers: { accept: 'application/xml' } })).text()).toBe(
    '<pet id="1"><tags>string</tags></pet>',
  );
});

test('a default response counts for an outage only if its body is JSON', async () => {
  const responses = { default: { schema: object({ code: INTEGER }, ['code']) } };
  webMock.useOpenAPI({ swagger: '2.0', paths: { '/': { get: { responses } } } });
  webMock
    .stubRequest('GET', '/')
    .toRespond(503)
    .thenRespond(502)
    .withBody('Bad')
    .thenRespond(500)
    .withJSON({});
  expect([await statusOf(), await statusOf(), problems()]).toEqual([503, 502, '']);
  await get();
  expect(problems()).toContain('code: it is missing');
});
