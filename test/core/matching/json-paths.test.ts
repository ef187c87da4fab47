import { expect, test } from 'vitest';
import { postJSON } from '../../support/client.js';
import { expectUndecided, matches, testMatches, testRefusals } from '../../support/matches.js';
import { webMock } from '../../support/server.js';

const json = (value) => ({ body: JSON.stringify(value) });

test.each([
  ['@odata.type', { '@odata.type': 1 }, "['@odata.type']"],
  [
    'labels.app.kubernetes.io/name',
    { labels: { 'app.kubernetes.io/name': 1 } },
    "labels['app.kubernetes.io/name']",
  ],
  ['a.b.c.d', { 'a.b': { 'c.d': 1 } }, "['a.b']['c.d']"],
  ['ids[0]', { 'ids[0]': 1 }, "['ids[0]']"],
  ['/user/pin', { user: { pin: 1 } }, 'user.pin'],
  ['#/a~1b/0/c.d', { 'a/b': [{ 'c.d': 1 }] }, "['a/b'][0]['c.d']"],
  ['user/pin', { user: { pin: 1 } }, 'user.pin'],
  ['items.sku', { items: [{}, { sku: 1 }] }, '$.items[*].sku'],
  ['id', [{ id: 1 }], '$[*].id'],
  ['$.odata.type', { 'odata.type': 1 }, "['odata.type']"],
  ['$.a.b', { a: [{ b: 1 }] }, '$.a[*].b'],
  ['$..odata.type', { a: [{ 'odata.type': 1 }] }, "$..['odata.type']"],
  ['$.a[?@.b.c == 1].n', { a: [{ 'b.c': 1, n: 1 }] }, "$.a[?@['b.c'] == 1].n"],
])('%s is undecided for %j, and the report gives %s', async (path, value, advice) => {
  for (const conditions of [(p) => p.withoutJSON(path), (p) => p.withJSON(path), (p) => p.withJSON(path, 1)])
    await expectUndecided(conditions, json(value), `the body has ${advice};`);
  expect(await matches((p) => p.withJSON(advice).withJSON(advice, 1), json(value))).toBe(true);
  expect(await matches((p) => p.withJSON(path, 2), json(value))).toBe(false);
  expect(await matches((p) => p.withoutJSON(path), json({ other: 1 }))).toBe(true);
});

testMatches(
  [
    [
      'a path that finds something is not read in another way',
      (p) => p.withJSON('a.b', 1),
      [{ a: { b: 1 }, 'a.b': 2 }],
      [{ a: { b: 2 }, 'a.b': 1 }],
    ],
    ['a key may have a slash', (p) => p.withJSON('/a/b', 1), [{ '/a/b': 1 }], [{ a: 1 }]],
    [
      'length() counts characters',
      (p) => p.withJSON('$[?length(@) == 2]'),
      [['a😀'], [[1, 2]]],
      [['😀'], [2]],
    ],
  ],
  json,
);

test("a script's method is not taken for part of a key", async () => {
  await postJSON('/', [{ a: 'y', 'a.startsWith': 1 }]);
  webMock.assert.post('/').withJSON("$[?(@.a.startsWith('x'))]").wasNotRequested();
});

testRefusals([
  ['a bad escape in a key', (p) => p.withJSON('a["b\\.c"]'), /path .* is malformed.*needs no backslash/],
  ['=~', (p) => p.withJSON('$[?(@.a =~ /x/)]'), /=~ is an operator of Java's/],
  ['nin', (p) => p.withJSON("$[?(@.a nin ['x'])]"), /nin is an operator of Java's/],
]);
