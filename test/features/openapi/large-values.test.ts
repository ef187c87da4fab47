import { expect, test } from 'vitest';
import { runNode } from '../../support/child.js';
import { documentOf, INTEGER, jsonOf, object, OK, problemsAfter, ref } from '../../support/openapi.js';
import { field, multi } from '../../support/requests.js';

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

test('large bodies are checked to their end in a small heap', async () => {
  const output = await runNode(
    `
    import { request } from 'node:http';
    import { WebMock } from 'webmocks';
    const webMock = await WebMock.start();
    async function verdictOn(schema, body) {
      webMock.reset();
      const post = { requestBody: { content: { 'application/json': { schema } } }, responses: { 200: {} } };
      webMock.useOpenAPI({ openapi: '3.1.0', paths: { '/': { post } } }).stubAll();
      const options = { method: 'POST', headers: { 'content-type': 'application/json' }, agent: false };
      await new Promise((resolve) => request(webMock.baseURL, options, (it) => it.resume().on('end', resolve)).end(body));
      try {
        webMock.verify();
        return 'valid';
      } catch (error) {
        return /body +(.*?):/.exec(error.message)[1];
      }
    }
    const integers = { items: { type: 'integer' } };
    console.log(
      await verdictOn(integers, '[' + '1,'.repeat(4e5) + '9007199254740993]'),
      await verdictOn({ items: integers }, '[' + '[1],'.repeat(1e5) + '["1"]]'),
    );
    await webMock.stop();`,
    { flags: ['--max-old-space-size=36'], timeout: 60_000 },
  );
  expect(output).toBe('valid [100000][0]');
}, 60_000);

test.each([
  [
    'a parameter',
    { parameters: [{ name: 'a', in: 'query', ...jsonOf({ type: 'object' }) }] },
    (a) => ({ method: 'POST', path: `/?a=${encodeURIComponent(a)}` }),
  ],
  [
    'a field',
    { requestBody: { content: { 'multipart/form-data': { schema: object({ a: { type: 'object' } }) } } } },
    (a) => multi(`${field('a', `\r\n\r\n${a}`)}--b--`),
  ],
])('JSON that is past a limit cannot be checked, in %s', async (_place, operation, requestWith) => {
  const document = documentOf({ '/': { post: { ...OK, ...operation } } });
  const problemsAt = (levels) =>
    problemsAfter(requestWith(JSON.stringify(nested(levels, 1, (b) => ({ b })))), document);
  expect(await problemsAt(100)).toBe('');
  expect(await problemsAt(1001)).toMatch(/^It cannot be checked[^]*its value nests deeper than 1,000 levels/);
});
