import { describe, expect, test } from 'vitest';
import { anyOrder } from 'webmocks';
import { multipart } from '../../support/client.js';
import { expectUndecided, matches, testMatches, testRefusals } from '../../support/matches.js';
import { form } from '../../support/requests.js';
import { webMock } from '../../support/server.js';

testMatches([
  [
    'withOnlyFormData({}) is no field',
    (p) => p.withOnlyFormData({}),
    [{}, form('')],
    [form('a'), { body: '{}' }],
  ],
  [
    'withOnlyFormData counts files',
    (p) => p.withOnlyFormData({ a: 1, f: '*' }),
    [
      multipart([
        ['a', '1'],
        ['f', new Blob([])],
      ]),
    ],
    [
      multipart([
        ['a', '1'],
        ['f', new Blob([])],
        ['g', new Blob([])],
      ]),
    ],
  ],
]);

describe.each([
  ['the query', 'withQueryParam', 'withOnlyQueryParams', (text) => ({ path: `/?${text}` })],
  ['a form', 'withFormData', 'withOnlyFormData', form],
])('%s', (_where, one, only, toRequest) =>
  testMatches(
    [
      [
        'an object is bracketed names',
        (p) => p[one]('m', { a: 7, b: { c: /x/ } }),
        ['m[a]=7&m%5Bb%5D%5Bc%5D=x&m[d]=1&e'],
        ['m[a]=7', 'm[a]=8&m[b][c]=x', 'mm[a]=7&m[b][c]=x'],
      ],
      [
        'an array in an object is written in any way',
        (p) => p[one]('m', { id: [1, 2] }),
        ['m[id]=1&m[id]=2', 'm[id][]=1&m[id][]=2', 'm[id][1]=2&m[id][0]=1'],
        ['m[id][]=2&m[id][]=1', 'm[id][0]=1', 'm[id]=1&m[id]=2&m[id]=3'],
      ],
      [
        'a list of objects is indexed, or as Rails writes it',
        (p) => p[one]('i', [{ a: 1, b: 2 }, { a: 3 }]),
        ['i[0][a]=1&i[1][a]=3&i[0][b]=2', 'i[][a]=1&i[][b]=2&i[][a]=3'],
        ['i[][a]=1&i[][a]=3&i[][b]=2', 'i[0][a]=1&i[0][b]=2'],
      ],
      [
        'a plain array still means that very name',
        (p) => p[one]('id', [1, 2]),
        ['id=1&id=2&id[]=3'],
        ['id[]=1&id[]=3', 'id=1,3', 'id=1'],
        ['id[]=1&id[]=2', 'id[0]=1&id[1]=2', 'id=1,2'],
      ],
      [
        'a name with no value is there if a bracketed name under it is',
        (p) => p[one]('card'),
        ['card', 'card[number]=4000', 'card%5B%5D=1'],
        ['cards[number]=1', 'a[card]=1'],
        ['card.number=1', 'card{}={}'],
      ],
      [
        "so is a key with '*'",
        (p) => p[only]({ a: { b: '*' }, c: '*' }),
        ['a[b][x]=1&c[]=1&c[]=2', 'a[b]=1&c=1'],
        ['a[x]=1&c=1', 'a[b]=1&c=1&d=1'],
      ],
      [
        'a value that is only in a bracketed list is undecided',
        (p) => p[one]('id', 1),
        ['id=1', 'id=1&id[]=2'],
        ['id[]=2', 'id[x]=1', 'id=1,2'],
        ['id[]=2&id[]=1', 'id[0]=1'],
      ],
      [
        'an object that is written with dots or commas is undecided',
        (p) => p[one]('f', { a: 1, b: [1, 2] }),
        ['f[a]=1&f[b][]=1&f[b][]=2'],
        ['f.a=2&f.b=1&f.b=2', 'f[a]=1&f[b]=2,1'],
        ['f.a=1&f.b[0]=1&f.b[1]=2', 'f[a]=1&f[b]=1,2'],
      ],
      [
        'and so it is for only',
        (p) => p[only]({ f: { a: 1 } }),
        ['f[a]=1'],
        ['f.a=1&g=1', 'f.a=2', 'f[a]=1&f.b=1'],
        ['f.a=1'],
      ],
      [
        'a list inside an item goes on, as in Rack',
        (p) => p[only]({ p: [{ d: [{ code: 'a' }, { code: 'b' }] }] }),
        ['p[][d][][code]=a&p[][d][][code]=b'],
        ['p[0][d][][code]=a&p[1][d][][code]=b'],
      ],
      [
        'a key that held an object starts the next item',
        (p) => p[only]({ p: [{ a: { b: 1 } }, { a: 2 }] }),
        ['p[][a][b]=1&p[][a]=2'],
        ['p[][a][b]=1&p[][c]=2'],
      ],
      [
        'only these, and no others',
        (p) => p[only]({ a: 1, id: [1, 2], m: { k: 'v' } }),
        ['a=1&id[]=1&id[]=2&m[k]=v', 'm[k]=v&id=1&id=2&a=1'],
        ['b', 'a=2', 'a[b]=1', 'm[l]=1', 'm=1', 'm[k][l]=1', 'id[x]=1'].map(
          (it) => `a=1&id=1&id=2&m[k]=v&${it}`,
        ),
      ],
      [
        'only takes repeated pairs',
        (p) => p[only](new URLSearchParams('a=1&a=2')),
        ['a=1&a=2'],
        ['a=1', 'a=1&a=2&a=3'],
      ],
      [
        'anyOrder',
        (p) => p[one]('id', anyOrder([/\d/, 1])),
        ['id=1&id=2', 'id=2&id=1'],
        ['id=2&id=2', 'id=1', 'id=1&id=2&id=3'],
      ],
      [
        'anyOrder of objects',
        (p) => p[one]('i', anyOrder([{ a: 1 }, { a: (it) => it > 0, b: 2 }])),
        ['i[0][a]=1&i[0][b]=2&i[1][a]=1'],
        ['i[0][a]=1&i[0][b]=2&i[1][a]=2'],
      ],
    ],
    toRequest,
  ),
);

testRefusals([
  ['an empty object', (p) => p.withQueryParam('a', {}), /at least one key/],
  ['a nested undefined', (p) => p.withFormData('a', { b: undefined }), /at \[b\]/],
]);

test('an assertion cannot both need a parameter and allow only others', () => {
  expect(() => webMock.assert.get('/?a=1').withOnlyQueryParams({ b: 1 })).toThrow('No request can have both');
});

test.each([
  ['/a?ref=main', (p) => p.withOnlyQueryParams({})],
  ['/a?ref=main', (p) => p.withOnlyQueryParams({ ref: 'dev' })],
  ['/a?ref=main', (p) => p.withoutQueryParam('ref')],
  ['/a?f[a]=1', (p) => p.withoutQueryParam('f')],
  ['/a', (p) => p.withOnlyFormData({ a: 1 }).withFormData('b')],
  ['/a', (p) => p.withHeader('a').withoutHeader('A')],
])('a pattern on %s that nothing can match throws (%#)', (path, conditions) => {
  expect(() => conditions(webMock.stubRequest('GET', path))).toThrow('No request can have both');
  expect(() => conditions(webMock.assert.get(path))).toThrow('No request can have both');
});

test.each([
  ['/a?ref=1', (p) => p.withOnlyQueryParams({ ref: 1 }), 'ref=1'],
  ['/a?f[a]=1', (p) => p.withOnlyQueryParams({ f: { a: 1 } }), 'f[a]=1'],
  ['/a', (p) => p.withOnlyQueryParams({ 'f[a]': 1 }).withQueryParam('f'), 'f[a]=1'],
  ['/a', (p) => p.withQueryParam('f').withoutQueryParam('f[b]'), 'f[a]=1'],
  ['/a', (p) => p.withQueryParam('f', []).withoutQueryParam('f'), ''],
])('one on %s that can be met does not (%#)', async (path, conditions, query) => {
  expect(await matches(conditions, { path: `/a?${query}` }, path)).toBe(true);
});

test.each([
  ['u.pw', 's', 'u[pw]=s', 'u[pw]=t'],
  ['u[pw]', 's', 'u.pw=s', 'u.other=s'],
  ['id[]', [1, 2], 'id[0]=1&id[1]=2', 'id[0]=2&id[1]=1'],
  ['id[]', [1, 2], 'id=1,2', 'id=1'],
  ['id[0]', 1, 'id[]=1&id[]=2', 'id[0]=2&id[1]=1'],
  ['it[][k]', 'B', 'it[0][k]=A&it[1][k]=B', 'it[0][k]=A'],
  ['it', [{ k: 'A' }, { k: 'B' }], 'it[k]=A&it[k]=B', 'it[k]=A&it[k]=C'],
  ['?a', 1, 'a=1', 'a=2'],
])('%s with %j is undecided for %s, and misses %s', async (name, value, respelled, other) => {
  const conditions = (p) => p.withFormData(name, value);
  await expectUndecided(conditions, form(respelled));
  expect(await matches(conditions, form(other))).toBe(false);
});
