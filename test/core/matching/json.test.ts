import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { post } from '../../support/client.js';
import { testMatches, testRefusals } from '../../support/matches.js';
import { webMock } from '../../support/server.js';

const items = (...list) => ({ items: list });
const nested = (depth) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`;

testMatches(
  [
    [
      'a value keeps its type',
      (p) => p.withJSON('n', 1),
      [{ n: 1 }, '{"n":1.0}'],
      [{ n: '1' }, { n: true }, { n: [1] }, {}],
    ],
    [
      'a plain path has names and indexes',
      (p) => p.withJSON('objects[0].key', 'v'),
      [{ objects: [{ key: 'v' }] }],
      [{ objects: [{}, { key: 'v' }] }, { objects: null }],
    ],
    [
      'a plain name may hold - @ $ and spaces',
      (p) => p.withJSON('first-name.@type.$ref.a b', 1),
      [{ 'first-name': { '@type': { $ref: { 'a b': 1 } } } }],
      [{}],
    ],
    ['$ref is a plain name', (p) => p.withJSON('$ref', 1), [{ $ref: 1 }], [{ ref: 1 }]],
    [
      'quotes hold any key',
      (p) => p.withJSON(`['a.b']["c]"]`, 1),
      [{ 'a.b': { 'c]': 1 } }],
      [{ a: { b: 1 } }],
    ],
    ['a path may start with an index', (p) => p.withJSON('[1].a', null), [[0, { a: null }]], [[0, {}]]],
    [
      'any value is present',
      (p) => p.withJSON('a'),
      [[], {}, null, false, 0, ''].map((a) => ({ a })),
      [{}, null],
    ],
    [
      'nothing inherited is present',
      (p) => p.withJSON('a.constructor'),
      ['{"a":{"constructor":1}}'],
      [{ a: {} }, { a: [] }, { a: 'x' }],
    ],
    [
      'an array has no length key',
      (p) => p.withJSON('a.length', 1),
      [{ a: { length: 1 } }],
      [{ a: [0] }, { a: 'x' }],
    ],
    [
      '__proto__ is plain data',
      (p) => p.withJSON('__proto__.a', 1),
      ['{"__proto__":{"a":1}}', '{"__proto__":{"a":1},"b":9007199254740993}'],
      [{ a: 1 }],
    ],
    ["'*' is an ordinary string", (p) => p.withJSON('a', '*'), [{ a: '*' }], [{ a: 'x' }]],
    ['a RegExp is for strings only', (p) => p.withJSON('a', /^1/), [{ a: '12' }], [{ a: 12 }, { a: ['1'] }]],
    [
      'a predicate gets the value',
      (p) => p.withJSON('a', (a) => a.length === 2),
      [{ a: [1, 2] }],
      [{ a: [] }, {}],
    ],
    ['a Date is its JSON text', (p) => p.withJSON('at', new Date(0)), [{ at: new Date(0) }], [{ at: 0 }]],
    [
      'an object at a path is exact',
      (p) => p.withJSON('a', { b: 1 }),
      [{ a: { b: 1 } }],
      [{ a: { b: 1, c: 2 } }],
    ],
    [
      'a big integer is exact',
      (p) => p.withJSON('id', 9007199254740993n),
      ['{"id":9007199254740993}'],
      ['{"id":9007199254740992}', '{"id":"9007199254740993"}'],
    ],
    [
      'a rounded number is not a big integer',
      (p) => p.withJSON('$..id', 9007199254740992),
      ['{"id":9007199254740992}'],
      ['{"id":9007199254740993}'],
    ],
    ['a small bigint is a number', (p) => p.withJSON('id', 7n), [{ id: 7 }], [{ id: 7.5 }]],
    [
      'a big integer is a Number to a matcher',
      (p) => p.withJSON('id', expect.any(Number)),
      ['{"id":9007199254740993}'],
      [{ id: '1' }],
    ],
    ['$ is the document', (p) => p.withJSON('$', 1), ['1'], ['[1]']],
    [
      'one of the selected values matches',
      (p) => p.withJSON('$.items[*].q', 2),
      [items({ q: 1 }, { q: 2 })],
      [items({ q: 1 }), items()],
    ],
    [
      'a negative index counts from the end',
      (p) => p.withJSON('$ .items[-1]', 2),
      [items(1, 2)],
      [items(2, 1)],
    ],
    [
      'a standard filter selects',
      (p) => p.withJSON("$.items[?@.s == 'A' && length(@.t) > 1].q", 2),
      [items({ s: 'A', t: 'xx', q: 2 })],
      [items({ s: 'B', t: 'xx', q: 2 }, { s: 'A', t: 'xx', q: 1 })],
    ],
    [
      'a standard filter tests existence',
      (p) => p.withJSON('$.items[?(@.on)]'),
      [items({ on: false })],
      [items({})],
    ],
    [
      'a script filter selects',
      (p) => p.withJSON("$.items[?(@.sku === 'A@1)]')].q", 2),
      [items({ sku: 'A@1)]', q: 2 })],
      [items({ sku: 'B', q: 2 })],
    ],
    [
      'a script filter skips an item without the property',
      (p) => p.withJSON("$..[?(@.a.b.startsWith('x'))]"),
      [items(null, {}, { a: { b: 'xy' } })],
      [items(null, {})],
    ],
    [
      'a script filter can use a RegExp and the root',
      (p) => p.withJSON('$.items[?(@.match(/^[@]/) && @root.ok === true)]'),
      [{ ok: true, items: ['@a'] }],
      [{ ok: false, items: ['@a'] }],
    ],
    [
      'withJSONBody ignores key order only',
      (p) => p.withJSONBody({ a: 1, b: [1, { c: null }] }),
      [{ b: [1, { c: null }], a: 1 }],
      [
        { a: 1, b: [1, { c: null }], d: 1 },
        { a: 1, b: [1, {}] },
        { a: 1, b: [{ c: null }, 1] },
      ],
    ],
    ['an empty object is no empty array', (p) => p.withJSONBody({}), ['{}'], ['[]', 'null', '']],
    [
      'withJSONIncluding allows keys at any depth',
      (p) => p.withJSONIncluding({ a: [{ b: 1 }] }),
      [{ x: 1, a: [{ b: 1, c: 2 }] }],
      [{ a: [{ b: 1 }, {}] }, { a: [{ c: 2 }] }],
    ],
    [
      'matchers stand at any depth',
      (p) =>
        p.withJSONBody({
          a: [expect.any(String), /x/, (n) => n > 1],
          z: z.object({ n: z.number() }),
          v: v.string(),
        }),
      [{ a: ['s', 'x', 2], z: { n: 1 }, v: '' }],
      [
        { a: [1, 'x', 2], z: { n: 1 }, v: '' },
        { a: ['s', 'x', 1], z: { n: 1 }, v: '' },
        { a: ['s', 'x', 2], z: {}, v: '' },
        { a: ['s', 'x', 2], z: { n: 1 }, v: 1 },
      ],
    ],
    [
      'a matcher can be the whole body',
      (p) => p.withJSONBody(expect.objectContaining({ a: 1 })),
      [{ a: 1, b: 2 }],
      [{ b: 2 }],
    ],
    [
      'a body that does not parse is a miss',
      (p) => p.withJSON('$'),
      ['0'],
      ['', '{"a":', '{a:1}', '[1,]', '{"n":12345678901234567890,}'],
    ],
    [
      '1,000 levels are read, and no more',
      (p) => p.withJSON('$..a', 1),
      [nested(1000)],
      [],
      [nested(1001), '['.repeat(1e6)],
    ],
    [
      'an integer of 10,000 digits is read, and no more',
      (p) => p.withJSON('$'),
      ['9'.repeat(10_000)],
      [],
      ['9'.repeat(10_001)],
    ],
  ],
  (value) => ({ body: typeof value === 'string' ? value : JSON.stringify(value) }),
);

test('a value is copied when declared, and a predicate cannot change the body', async () => {
  const value = { a: [1] };
  webMock
    .stubRequest('POST', '/')
    .withJSONBody(value)
    .withJSON('a', (a) => a.push(9) > 0);
  value.a.push(2);
  expect((await post('/', '{"a":[1]}')).status).toBe(200);
  expect(webMock.history.last.json()).toEqual({ a: [1] });
});

test('a script filter cannot change the body', async () => {
  await post('/', '{"a":[[2,1]]}');
  webMock.assert.post('/').withJSON('$.a[?(@.sort()[0] === 1)]').withJSON('a[0]', [2, 1]).wasRequested();
});

test('an error in a script filter fails the assertion', async () => {
  await post('/', '[{"a":1}]');
  expect(() => webMock.assert.post('/').withJSON("$[?(@.a.startsWith('x'))]").wasNotRequested()).toThrow(
    /filter .* failed/,
  );
});

test('an async schema fails the assertion', async () => {
  await post('/', '1');
  const schema = z.number().refine(async () => true);
  expect(() => webMock.assert.post('/').withJSONBody(schema).wasNotRequested()).toThrow(/synchronously/);
});

const cycle = { a: {} };
cycle.a = cycle;

testRefusals([
  ['an object as the path', (p) => p.withJSON({ a: 1 }), /withJSONBody.*toRespond/],
  ...['{"a":1}', '[1,2]', '[]', '["a"]'].map((text) => [
    `the JSON text ${text} as the path`,
    (p) => p.withJSON(text),
    /withJSONBody.*toRespond/,
  ]),
  ...[
    '',
    'a..b',
    'a.',
    '.a',
    'a[',
    'a[x]',
    'a[0]b',
    'a[*].b',
    'a.*',
    'a[-1]',
    'a ',
    '$.a[',
    '$.',
    '$[?(@.a ===)]',
    '$[?(@.a = 1)]',
    '$[?(@.a === b)]',
    '$[?(@.a === 1)',
    '$[?(@.a === 1)].b[',
    '$[?nope(@)]',
    '$[?()]',
  ].map((path) => [`the path '${path}'`, (p) => p.withJSON(path, 1), /is malformed/]),
  ['a big integer in a filter', (p) => p.withJSON('$[?@.id == 9007199254740993]'), /9007199254740993n/],
  ['an explicit undefined', (p) => p.withJSON('a', undefined), /undefined/],
  ['a deep undefined', (p) => p.withJSONIncluding({ a: [{ b: undefined }] }), /at a\[0\]\.b .*undefined/],
  ['a Map', (p) => p.withJSONBody({ a: new Map() }), /JSON value/],
  ['a promise', (p) => p.withJSONIncluding(Promise.resolve({})), /JSON value/],
  ['an invalid Date', (p) => p.withJSON('a', new Date(NaN)), /valid date/],
  ['a cycle', (p) => p.withJSONBody(cycle), /contains itself/],
  ['JSON text as the whole body', (p) => p.withJSONBody('{"a":1}'), /JSON\.parse/],
]);

test('a search with .. goes in the order of the document, and down to the deepest level', async () => {
  const deep = `${'['.repeat(990)}{"n":5}${']'.repeat(990)}`;
  await fetch(webMock.baseURL, {
    method: 'POST',
    body: `{"a":[{"b":{"n":3},"n":2},null,{"n":4}],"n":1,"z":${deep}}`,
  });
  const seen = [];
  webMock.assert
    .post('/')
    .withJSON('$..n', (n) => seen.push(n) === 5)
    .wasRequested();
  expect(seen).toEqual([1, 2, 3, 4, 5]);
});
