import { expect, test } from 'vitest';
import { z } from 'zod';
import { get, multipart, post, postJSON, send, textOf } from '../../support/client.js';
import { thrownBy } from '../../support/outcomes.js';
import { start, webMock } from '../../support/server.js';

const tidy = (report) =>
  report
    .replace(/(\.test\.ts):\d+:\d+/g, '$1:LINE')
    .replace(/127\.0\.0\.1:\d+/g, '127.0.0.1:PORT')
    .trimEnd();
const reportOf = (assertion) => thrownBy(assertion).message;
const order = { customer: { id: 7 }, items: [{ sku: 'A1', qty: 2 }] };
const envelope = (body) => `<s:Envelope xmlns:s="urn:soap"><s:Body>${body}</s:Body></s:Envelope>`;

const mistakes = {
  async 'a wrong type deep in JSON, and a missing header'() {
    await get('/health');
    await postJSON('/orders?dry=1', { items: [{ sku: 'A1', qty: '2' }] });
    await get('/orders');
    return reportOf(() =>
      webMock.assert
        .post('/orders')
        .withHeader('Authorization', 'Bearer abc')
        .withJSON('items[0].qty', 2)
        .wasRequested(),
    );
  },
  async 'a renamed and an extra JSON key'() {
    await postJSON('/orders', { customer: { id: 7 }, items: [{ sku: 'A1', quantity: 2 }], debug: true });
    return reportOf(() => webMock.assert.post('/orders').withJSONBody(order).wasRequested());
  },
  async 'a JSON body in a wrapper'() {
    await postJSON('/orders', { data: order });
    return reportOf(() => webMock.assert.post('/orders').withJSON('$.items[*].sku', 'A1').wasRequested());
  },
  async 'JSON that was stringified twice'() {
    await postJSON('/orders', JSON.stringify(order));
    return reportOf(() =>
      webMock.assert
        .post('/orders')
        .withJSONIncluding({ customer: { id: expect.any(Number) } })
        .wasRequested(),
    );
  },
  async 'a body that was never stringified'() {
    await post('/orders', order);
    return reportOf(() => webMock.assert.post('/orders').withJSON('customer.id', 7).wasRequested());
  },
  'a trailing slash'() {
    webMock.stubRequest('GET', '/files').toRespond();
    webMock.stubRequest('GET', '/users/:id').toRespond();
    return textOf('/files/');
  },
  'a doubled slash'() {
    webMock.stubRequest('GET', '/users/:id').toRespond();
    return textOf('//users/7');
  },
  'a missing version prefix'() {
    webMock.stubRequest('GET', '/v1/users/:id').toRespond();
    return textOf('/users/7');
  },
  'the wrong method'() {
    webMock.stubRequest('PUT', '/users/:id').toRespond(204);
    return textOf('/users/7', { method: 'PATCH', body: '{"name":"O\'Neil\\n"}' });
  },
  async 'a used-up stub'() {
    webMock.stubRequest('GET', '/token').toRespond().once();
    await get('/token');
    return textOf('/token');
  },
  'a forgotten toRespond()'() {
    webMock.stubRequest('GET', '/greeting').withBody('Hello');
    return textOf('/greeting');
  },
  async 'a charset after the content type'() {
    await post('/login', new URLSearchParams({ user: 'a' }));
    return reportOf(() =>
      webMock.assert
        .post('/login')
        .withHeader('Content-Type', 'application/x-www-form-urlencoded')
        .wasRequested(),
    );
  },
  async 'a misspelt query name and an unescaped plus'() {
    await get('/search?page_size=5&phone=+44');
    return reportOf(() =>
      webMock.assert.get('/search').withQueryParams({ pageSize: 5, phone: '+44' }).wasRequested(),
    );
  },
  async 'a wrong SOAP element'() {
    await post('/soap', envelope('<m:GetPrice xmlns:m="urn:m"><m:ItemID>7</m:ItemID></m:GetPrice>'));
    return reportOf(() =>
      webMock.assert.post('/soap').withXML('/Envelope/Body/GetPrice/ItemId', 7).wasRequested(),
    );
  },
  async 'a difference deep in an XML body'() {
    await post('/soap', envelope('<Line n="1">a</Line><Line n="3">B</Line>'));
    return reportOf(() =>
      webMock.assert
        .post('/soap')
        .withXMLBody(envelope('<Line n="1">a</Line><Line n="2">b</Line>'))
        .wasRequested(),
    );
  },
  async 'a client pointed elsewhere'() {
    await fetch((await start()).urlFor('orders'));
    return reportOf(() => webMock.assert.get('/orders').withBearerToken().wasRequested());
  },
  async 'a stub hidden by a more specific one'() {
    webMock.stubRequest('GET', '/users/:id').toRespond(404);
    webMock.stubRequest('GET', '/users/7').toRespond(200);
    await get('/users/7');
    return reportOf(() => webMock.assert.allStubsUsed());
  },
  async 'a request sent twice'() {
    for (const path of ['/pay', '/status', '/pay']) await post(path, '');
    return reportOf(() => webMock.assert.post('/pay').wasRequestedOnce());
  },
  async 'requests out of order'() {
    const { assert } = webMock;
    await get('/me');
    await post('/login', '');
    return reportOf(() => assert.inOrder(assert.post('/login'), assert.get('/me')));
  },
  async 'one character in a long body'() {
    await post('/log', `${'a'.repeat(50_000)}level=warn\r\n${'z'.repeat(50_000)}`);
    return reportOf(() =>
      webMock.assert
        .post('/log')
        .withBody(`${'a'.repeat(50_000)}level=info\r\n${'z'.repeat(50_000)}`)
        .wasRequested(),
    );
  },
  async 'an upload with no file name or type'() {
    await send({ path: '/avatar', ...(await multipart([['file', new Blob([Buffer.from([1, 2, 4])])]])) });
    const file = { filename: 'me.png', contentType: /^image/, content: Buffer.from([1, 2, 3]) };
    return reportOf(() => webMock.assert.post('/avatar').withFile('file', file).wasRequested());
  },
  async 'a stub that has drifted from its OpenAPI document'() {
    webMock.useOpenAPI('examples/shop/shop.yaml');
    webMock.stubRequest('GET', '/orders/:id').toRespond().withJSON({ id: 7, sku: 'A1', qty: '2' });
    await get('/orders/7');
    return reportOf(() => webMock.verify()).replaceAll('examples/shop/', '');
  },
  async 'GraphQL data that a client would drop'() {
    webMock
      .stubGraphQL('GetUser')
      .toRespond()
      .withData({ user: { name: 'A' } });
    await postJSON('/graphql', { query: 'query GetUser { user { __typename id ... on User { name } } }' });
    return reportOf(() => webMock.verify());
  },
  async 'the wrong scheme of credentials'() {
    await get('/me', { headers: { authorization: 'Token abc' } });
    return reportOf(() => webMock.assert.get('/me').withBearerToken('abc').wasRequested());
  },
};

test.each(Object.keys(mistakes))('the report for %s', async (mistake) => {
  expect(tidy(await mistakes[mistake]())).toMatchSnapshot();
});

test.each([
  ['/Users/:id', '/users/7', 'letter case differs'],
  [/^\/users$/, '/Users', 'letter case differs'],
  ['/a/', '/a', 'no trailing slash'],
  ['/a/b', '/a%2Fb', 'slash encoded as %2F'],
  ['/a b', '/a%2520b', 'percent-encoded twice'],
  ['/a', '/api/a', 'has the prefix /api'],
  [/\/a\?b/, '/a?b', 'tested without the query'],
])('%s against %s names the slip', async (pattern, path, slip) => {
  webMock.stubRequest('GET', pattern);
  expect((await send({ path })).text).toContain(slip);
});

test.each([
  [expect.stringContaining('x'), "StringContaining 'x'"],
  [expect.not.objectContaining({ a: 1 }), 'ObjectNotContaining { a: 1 }'],
  [{ asymmetricMatch: () => false }, 'a matcher'],
  [Object.assign(Object.create(null), { asymmetricMatch: () => false }), 'a matcher'],
  [z.object({ a: z.string() }), 'fits the schema, received {"a": 1} (a: Invalid input: expected string'],
])('matcher %# is described', async (matcher, description) => {
  webMock.stubRequest('POST', '/').withJSONBody(matcher);
  expect(await (await postJSON('/', { a: 1 })).text()).toContain(description);
});

test('credentials are shown only where a condition tests them', async () => {
  const headers = { authorization: 'Bearer SECRET1', cookie: 'session=SECRET2; theme=dark' };
  webMock.stubRequest('GET', '/').withHeader('authorisation').withCookie('theme', 'light').withCookie('sid');
  const report = await textOf('/', { headers });
  expect(report).toContain('"dark"');
  expect(report).not.toContain('SECRET');
  expect(reportOf(() => webMock.assert.get('/').withBearerToken('x').wasRequested())).toContain('SECRET1');
});

test('a report stays under 8 KB, with no control character, whatever it has to show', async () => {
  const wide = '\u001b[31m猫\0'.repeat(3000);
  const many = Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`${i}${wide}`, wide]));
  const conditions = (p) =>
    Object.keys(many).reduce((chain, key) => chain.withQueryParam(key, wide), p.withJSONBody(many));
  const path = `/${'猫'.repeat(3000)}`;
  for (let i = 0; i < 5; i++) conditions(webMock.stubRequest('POST', path));
  const reports = [];
  for (let i = 0; i < 4; i++)
    reports.push(await (await postJSON(`${path}x?a=${encodeURIComponent(wide)}`, { [wide]: wide })).text());
  reports.push(reportOf(() => conditions(webMock.assert.post(path)).wasRequested()));
  reports.push(
    reportOf(() => webMock.assert.allStubsUsed()),
    reportOf(() => webMock.assert.noUnmatchedRequests()),
  );
  for (const report of reports) {
    expect(Buffer.byteLength(report)).toBeLessThan(8000);
    expect(report).not.toMatch(/[^\P{Cc}\n]/u);
  }
  expect(reports[0]).toMatch(/toRespond\(200\);\n$/);
});

test('the closest of 10,000 stubs is found', async () => {
  for (let i = 0; i < 10_000; i++) webMock.stubRequest('GET', `/items/${i}`).withQueryParam('v', i);
  expect(await textOf('/items/4321?v=1')).toMatch(/Closest stub: GET \/items\/4321,/);
});

test('of many requests to one path, the one that differs least is closest', async () => {
  for (let i = 0; i < 30; i++)
    await postJSON('/', { id: `id-${i}`, ok: i === 12 ? 'yes' : true, name: `name-${i}` });
  expect(
    reportOf(() =>
      webMock.assert.post('/').withJSONBody({ id: 'id-12', ok: true, name: 'name-12' }).wasRequested(),
    ),
  ).toContain('Closest: #13 ');
});
