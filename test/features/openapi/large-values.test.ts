import { expect, test } from 'vitest';
import { documentOf, INTEGER, jsonOf, object, OK, problemsAfter, ref } from '../../support/openapi.js';

function problemsWith(value, schemas) {
  const document = documentOf(
    { '/': { post: { ...OK, requestBody: jsonOf(ref('Root')) } } },
    { components: { schemas } },
  );
  return problemsAfter(
    { headers: { 'content-type': 'application/json' }, body: JSON.stringify(value) },
    document,
  );
}

function nested(levels, innermost, wrap) {
  let value = innermost;
  for (let i = 0; i < levels; i++) value = wrap(value);
  return value;
}

const branch = (kind) => object({ child: ref('Root'), kind: { const: kind }, n: INTEGER }, ['kind']);

test.each([
  ['oneOf', { oneOf: ['a', 'b', 'c'].map(branch) }],
  ['anyOf', { anyOf: ['a', 'b', 'c'].map(branch) }],
  ['allOf', { allOf: ['c', 'c', 'c'].map(branch) }],
])('a recursive %s is checked to any depth, though the tag comes after the child', async (_keyword, Root) => {
  const tree = (n) => nested(60, { kind: 'c', n }, (child) => ({ child, kind: 'c' }));
  expect(await problemsWith(tree(1), { Root })).toBe('');
  expect(await problemsWith(tree('1'), { Root })).toMatch(/^The client is wrong[^]*✗ body +child\.child/);
});

test('a body of 400 levels is checked, and one that the stack cannot hold names that limit', async () => {
  const deep = (levels, innermost) => nested(levels, innermost, (a) => ({ a }));
  const Root = { oneOf: [INTEGER, object({ a: ref('Root') })] };
  expect(await problemsWith(deep(400, 1), { Root })).toBe('');
  expect(await problemsWith(deep(300, '1'), { Root })).toMatch(/^The client is wrong/);

  const layered = nested(50, Root, (inner) => ({ allOf: [inner] }));
  expect(await problemsWith(deep(1000, 1), { Root: layered })).toContain("too deeply for Node's stack");
});

test('a key may hold half of a surrogate pair', async () => {
  const Root = { additionalProperties: INTEGER };
  expect(await problemsWith({ '\ud83d': 1 }, { Root })).toBe('');
  expect(await problemsWith({ '\ud83d': '1' }, { Root })).toContain('expected an integer');
});
