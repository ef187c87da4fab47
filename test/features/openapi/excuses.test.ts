import { chmodSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { runNode } from '../../support/child.js';
import { get, postJSON } from '../../support/client.js';
import { temporaryPath } from '../../support/files.js';
import {
  documentOf,
  INTEGER,
  jsonOf,
  object,
  problems,
  problemsAfter,
  ref,
  STRING,
} from '../../support/openapi.js';
import { webMock } from '../../support/server.js';

const schemas = {
  Order: object(
    {
      id: INTEGER,
      state: { enum: ['new'] },
      at: STRING,
      buyer: object({ name: STRING, vip: { type: 'boolean' } }),
      lines: { type: 'array', items: ref('Line') },
      pay: ref('Pay'),
    },
    ['id', 'state', 'at'],
  ),
  Line: object({ sku: STRING, qty: INTEGER }, ['sku', 'qty']),
  Pay: { oneOf: [ref('Card'), ref('Bank')], discriminator: { propertyName: 'by' } },
  Card: object({ by: STRING, last4: STRING }, ['by', 'last4']),
  Bank: object({ by: STRING, iban: STRING }, ['by', 'iban']),
};
const operation = {
  operationId: 'save',
  requestBody: jsonOf(ref('Order')),
  responses: { 200: jsonOf(ref('Order')), 204: {} },
};
const DOCUMENT = documentOf({ '/': { post: operation } }, { components: { schemas } });
const ORDER = { id: 1, state: 'new', at: 'now' };
const overlayOf = (...actions) => ({ overlay: '1.0.0', info: { title: 'Fixes', version: '1' }, actions });
const sending = (order) => ({ headers: { 'content-type': 'application/json' }, body: JSON.stringify(order) });
const AT = '$.components.schemas.Order';

test.each([
  ['adds to an array', { target: `${AT}.properties.state.enum`, update: 'paid' }, { state: 'paid' }],
  [
    'merges',
    { target: AT, update: { properties: { state: { enum: ['paid'] }, id: { nullable: true } } } },
    { state: 'paid', id: null },
  ],
  [
    'removes items',
    { target: `${AT}.required[?@ != 'id']`, remove: true },
    { state: undefined, at: undefined },
  ],
])(
  'an overlay that %s excuses that alone, and leaves the document as it was',
  async (_how, action, mistake) => {
    const options = { overlay: overlayOf(action) };
    expect(await problemsAfter(sending({ ...ORDER, ...mistake }), DOCUMENT, options)).toBe('');
    expect(await problemsAfter(sending({ ...ORDER, ...mistake, id: 'x' }), DOCUMENT, options)).toContain(
      'id: expected',
    );
    expect(await problemsAfter(sending({ ...ORDER, ...mistake }), DOCUMENT)).toMatch(
      /is wrong[^]*the option overlay/,
    );
  },
);

test('overlays may be files, and are applied in their order', async () => {
  const [document, overlay] = [temporaryPath('api.json'), temporaryPath('fixes.yaml')];
  writeFileSync(document, JSON.stringify(DOCUMENT));
  writeFileSync(
    overlay,
    `overlay: 1.0.0\nactions:\n  - target: ${AT}.properties\n    update: { n: { type: integer } }\n`,
  );
  const then = overlayOf({ target: `${AT}.properties.n`, update: { minimum: 5 } });
  expect(await problemsAfter(sending({ ...ORDER, n: 1 }), document, { overlay: [overlay, then] })).toContain(
    'at least 5',
  );
  expect(await problemsAfter(sending({ ...ORDER, n: 1 }), document)).toBe('');
});

test.each([
  [{ overlay: DOCUMENT }, /is no OpenAPI Overlay/],
  [{ overlay: 7 }, /a path, an object, or a list/],
  [{ overlay: overlayOf({ target: '$' }) }, /action 1 of the overlay needs/],
  [{ overlay: overlayOf({ target: '$.nothing', remove: true }) }, /\$\.nothing, selects nothing/],
  [{ overlay: overlayOf({ target: '$[', remove: true }) }, /no JSONPath/],
  [{ formats: { date: true } }, /false, a RegExp or a function/],
])('bad option %# throws', (options, message) =>
  expect(() => webMock.useOpenAPI(DOCUMENT, options)).toThrow(message),
);

test.each([
  [[], []],
  [['request'], ['stub']],
  [['response'], ['client']],
])('outsideContract(...%j) leaves %j to be blamed', async (side, blamed) => {
  webMock
    .useOpenAPI(DOCUMENT)
    .stub('save')
    .outsideContract(...side)
    .toRespond()
    .withJSON({});
  await postJSON('/', {});
  expect(Array.from(problems().matchAll(/The (\w+) is wrong/g), ([, who]) => who)).toEqual(blamed);
  expect(() => webMock.stubRequest('GET', '/').outsideContract('both')).toThrow("'request', 'response'");
});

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

test('a large YAML file is kept by its content in a private cache, and a fault of that cache is harmless', async () => {
  const file = temporaryPath('api.yaml');
  const cache = join(dirname(file), `webmocks-cache-${process.getuid()}`);
  const write = (name) =>
    writeFileSync(file, `openapi: 3.0.0\npaths: { /${name}: { get: {} } }\n# ${'-'.repeat(100_000)}`);
  const open = () =>
    runNode(
      `const webMock = new (await import('webmocks')).WebMock();
      webMock.useOpenAPI(${JSON.stringify(file)}).stubAll();
      const { cache } = (await import('node:module')).createRequire('/');
      console.log(String(webMock.stubRegistry).slice(4, 6), Object.keys(cache).some((it) => it.includes('js-yaml')) ? 'parsed' : 'cached');`,
      { env: { TMPDIR: dirname(file) } },
    );
  write('a');
  const outcomes = [await open(), await open()];
  writeFileSync(join(cache, readdirSync(cache)[0]), 'damaged');
  outcomes.push(await open(), await open());
  chmodSync(cache, 0o777);
  outcomes.push(await open());
  chmodSync(cache, 0o700);
  write('b');
  expect([...outcomes, await open()]).toEqual([
    '/a parsed',
    '/a cached',
    '/a parsed',
    '/a cached',
    '/a parsed',
    '/b parsed',
  ]);
});
