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

test('a data: URI of 7 MB is checked to its end', async () => {
  const Root = { type: 'string', format: 'uri' };
  const uri = `data:image/png;base64,${'A%2B'.repeat(1_750_000)}`;
  expect(await problemsWith(`${uri}#a`, { Root })).toBe('');
  for (const end of [' ', '%2', '#a#'])
    expect(await problemsWith(uri + end, { Root })).toContain('expected the format uri');
});

test('a text that is too long for a pattern names that limit', async () => {
  const Root = { type: 'string', pattern: '^(?:(a)|b)*$' };
  expect(await problemsWith('a'.repeat(10_000_000), { Root })).toContain(
    '10,000,000 characters is too long for JavaScript',
  );
});
