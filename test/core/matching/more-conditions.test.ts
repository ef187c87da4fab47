import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { anyOrder } from 'webmocks';
import { get, multipart, postJSON, send } from '../../support/client.js';
import { matches, testMatches, testRefusals } from '../../support/matches.js';
import { restartWith, webMock } from '../../support/server.js';

const form = (body) => ({ headers: { 'content-type': 'application/x-www-form-urlencoded' }, body });
const unreadable = { headers: { 'content-encoding': 'made-up' }, body: 'x' };
const related = (...parts) => ({
  headers: { 'content-type': 'multipart/related; boundary=b' },
  body: `${parts.map((part) => `--b\r\n${part}\r\n`).join('')}--b--`,
});

testMatches([
  [
    'withoutJSON needs JSON or no body, and null is there',
    (p) => p.withoutJSON('a.b'),
    [{}, { body: '{"a":{"c":1}}' }],
    [{ body: '{"a":{"b":null}}' }, { body: 'a.b' }, { body: '{}\n{"a":{"b":1}}' }],
    [unreadable],
  ],
  [
    'withoutJSON takes a JSONPath',
    (p) => p.withoutJSON('$..password'),
    [{ body: '[{"a":1}]' }],
    [{ body: '[{"a":{"password":""}}]' }],
  ],
  [
    'withoutFormData needs a form or no body',
    (p) => p.withoutFormData('a'),
    [{}, form('ab=1'), { body: 'b=1' }, multipart([['b', '1']])],
    [form('a='), form('a[b]=1'), form('{"a":1}'), { body: '{"b":1}' }, multipart([['a', new Blob([])]])],
    [unreadable],
  ],
  [
    'withoutCookie',
    (p) => p.withoutCookie('a'),
    [{}, { headers: { cookie: 'b=a' } }],
    [{ headers: { cookie: 'b=1; a=' } }],
  ],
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
  [
    'withPart needs one part to have it all',
    (p) =>
      p
        .withPart({ contentType: /json/, headers: { 'Content-ID': '<1>' }, json: { a: (n) => n > 1 } })
        .withPart({ content: Buffer.from('hi') }),
    [related('Content-Type: application/json\r\nContent-ID: <1>\r\n\r\n{"a":2,"b":0}', '\r\nhi')],
    [
      related('Content-Type: application/json\r\n\r\n{"a":2}', 'Content-ID: <1>\r\n\r\nhi'),
      related('Content-Type: a/json\r\nContent-ID: <1>\r\n\r\n{"a":1}', '\r\nhi'),
      { body: 'hi' },
    ],
    [related('Content-Type: a/json; charset=nope\r\nContent-ID: <1>\r\n\r\n{"a":2}', '\r\nhi')],
  ],
  [
    'withPart takes a name',
    (p) => p.withPart({ name: 'é', content: /^x/ }),
    [multipart([['é', 'xy']])],
    [multipart([['e', 'xy']]), related('\r\nxy')],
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
        ['id[]=1&id[]=2'],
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

describe('anyOrder', () => {
  const ids = Array.from({ length: 10_000 }, (_, id) => id);
  testMatches(
    [
      [
        'counts each item once',
        (p) => p.withJSONBody(anyOrder([1, 1, '1', null])),
        [[null, 1, '1', 1]],
        [[1, '1', '1', null], [1, '1', null], [1, 1, 1, '1', null], {}],
      ],
      [
        'stands at any depth',
        (p) => p.withJSON('a', { b: anyOrder([anyOrder([1, 2]), [3, 4]]) }),
        [
          {
            a: {
              b: [
                [3, 4],
                [2, 1],
              ],
            },
          },
        ],
        [
          {
            a: {
              b: [
                [4, 3],
                [2, 1],
              ],
            },
          },
        ],
      ],
      [
        'moves an item that another needs',
        (p) => p.withJSONIncluding(anyOrder([{ a: 1 }, { b: 1 }])),
        [
          [
            { a: 1, b: 1 },
            { a: 1, c: 1 },
          ],
        ],
        [[{ a: 1, b: 1 }, { c: 1 }]],
      ],
      [
        "works inside a runner's matcher",
        (p) => p.withJSONBody(expect.objectContaining({ a: anyOrder([1, 2]) })),
        [{ a: [2, 1] }],
        [{ a: [2, 2] }],
      ],
      [
        'takes 10,000 items',
        (p) => p.withJSONIncluding(anyOrder(ids.map((id) => ({ id })))),
        [ids.map((id) => ({ id, x: 1 })).reverse()],
        [ids.map((id) => ({ id: id + 1 }))],
      ],
      [
        'takes 10,000 equal items',
        (p) => p.withJSONBody(anyOrder(ids.map(() => 1))),
        [ids.map(() => 1)],
        [ids.map((id) => Math.sign(id))],
      ],
    ],
    (value) => ({ body: JSON.stringify(value) }),
  );

  test('throws without an array', () => expect(() => anyOrder(1, 2)).toThrow('in [ ]'));

  test('finds an assignment whenever one exists', () => {
    const exists = ([first, ...rest], values) =>
      !first || values.some((value, i) => first.includes(value) && exists(rest, values.toSpliced(i, 1)));
    const pairs = fc.array(
      fc.tuple(fc.subarray([0, 1, 2, 3, 4], { minLength: 1, maxLength: 3 }), fc.nat(4)),
      { maxLength: 6 },
    );
    return fc.assert(
      fc.asyncProperty(pairs, async (list) => {
        const [sets, values] = [list.map(([set]) => set), list.map(([, value]) => value)];
        const items = sets.map((set) => (set.length === 1 ? set[0] : (value) => set.includes(value)));
        expect(await matches((p) => p.withJSONBody(anyOrder(items)), { body: JSON.stringify(values) })).toBe(
          exists(sets, values),
        );
      }),
      { seed: 11, numRuns: 400 },
    );
  });
});

test.each([
  [(p) => p.withoutJSON('$..b'), 'a[0].b: expected none, received 2'],
  [
    (p) => p.withOnlyQueryParams({ m: { a: 1 } }),
    /m\[a\]: expected 1, received "2"[^]*x: expected none, received "1"/,
  ],
  [(p) => p.withJSON('a', anyOrder([1, { b: 3 }])), 'a[0].b: expected 3, received 2'],
  [(p) => p.withJSON('a', anyOrder([1])), 'expected none, received {"b": 2} (left over'],
  [(p) => p.withJSON('a', anyOrder([1, 1, { b: 2 }])), 'expected 1, but no item is left for it'],
  [(p) => p.withoutFormData('a'), 'the body is no form'],
  [(p) => p.withPart({ name: 'a' }), 'not multipart'],
])('report %# says what differs', async (conditions, text) => {
  await postJSON('/?m[a]=2&x=1', { a: [{ b: 2 }, 1] });
  await expect(conditions(webMock.assert.post('/')).wasRequestedWithin(0)).rejects.toThrow(text);
});

testRefusals([
  ['an empty object', (p) => p.withQueryParam('a', {}), /at least one key/],
  ['a nested undefined', (p) => p.withFormData('a', { b: undefined }), /at \[b\]/],
  ['anyOrder for a header', (p) => p.withHeader('a', anyOrder(['b'])), /must be a string/],

  ['an unknown detail of a part', (p) => p.withPart({ body: 'a' }), /unknown option 'body'/],
  ['a value for withoutJSON', (p) => p.withoutJSON('a', 1), /predicate/],
]);

test('an assertion cannot both need a parameter and allow only others', () => {
  expect(() => webMock.assert.get('/?a=1').withOnlyQueryParams({ b: 1 })).toThrow('No request can have both');
});

describe("Express 5's paths", () => {
  test.each([
    ['/users{/:id}', '/users', {}],
    ['/users{/:id}', '/users/a%2Fb', { id: 'a/b' }],
    ['/users{/:id}', '/users/', undefined],
    ['/users{/:id}', '/Users', undefined],
    ['{/:lang}/café', '/fr/caf%C3%A9', { lang: 'fr' }],
    ['/:name{.:ext}', '/a.txt', { name: 'a', ext: 'txt' }],
    ['/files/*rest', '/files/a/b%20c', { rest: 'a/b c' }],
    ['/files/*rest', '/files/', undefined],
    ['/files{/*rest}', '/files', {}],
    ['/r/*ref/log', '/r/a/b/log', { ref: 'a/b' }],
    ['/a(1)+!/*/:id:go{/:x}', '/a(1)+!/any/7:go', { id: '7' }],
    ['/v{/:n}/*', '/v/', {}],
  ])('%s against %s gives %j', async (pattern, path, params) => {
    webMock.stubRequest('GET', pattern);
    const { status } = await send({ path });
    expect(status === 200 ? webMock.history.last.params : undefined).toEqual(params);
  });

  test.each([
    ['/a{/:b}{', /malformed/],
    ['/:a{/:a}', /two parameters/],
    ['/a*{/:b}', /whole segment/],
    ['/a{/:b}/{id}', /Write :/],
  ])('%s throws', (pattern, message) => expect(() => webMock.stubRequest('GET', pattern)).toThrow(message));
});

test('optional() excuses a stub, and the report for an overridden default names it', async () => {
  await restartWith({ strict: true });
  const first = webMock.stubRequest('GET', '/');
  webMock.stubRequest('GET', '/other').toRespond().times(2).optional();
  webMock.stubRequest('GET', '/');
  await get();
  expect(() => webMock.assert.allStubsUsed()).toThrow('add optional()');
  first.optional();
  webMock.assert.allStubsUsed();
});
