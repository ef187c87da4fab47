import zlib from 'node:zlib';
import { expect, test } from 'vitest';
import { exchange, postJSON } from '../../support/client.js';
import { expectUndecided, matches } from '../../support/matches.js';
import { coded } from '../../support/requests.js';
import { webMock } from '../../support/server.js';

test('a comment that the XML parser cannot hold is undecided', () =>
  expectUndecided(
    (p) => p.withXML('/a'),
    { body: `<a><!--${'a'.repeat(2e7)}--></a>` },
    "the XML parser's limit",
  ));

test.each([
  ['$[?count(@[*]) > 1]', () => Array(300_000).fill(1)],
  ["$[?match(@, '(a|b)*')]", () => 'a'.repeat(2e7)],
])('%s names the limit of the stack, and is no miss', async (path, item) => {
  await postJSON('/', [item()]);
  expect(() => webMock.assert.post('/').withJSON(path).wasNotRequested()).toThrow("a limit of Node's stack");
});

test('match() is false for a wrong pattern, and for what is no text', async () => {
  const conditions = (p) => p.withJSON('$[?match(@.text, @.pattern)]');
  const request = (...items) => ({
    body: JSON.stringify(items.map(([text, pattern]) => ({ text, pattern }))),
  });
  expect(await matches(conditions, request(['a', '('], ['a', '1'], [1, '1'], ['a', 1]))).toBe(false);
  expect(await matches(conditions, request(['a', '('], ['a', '.']))).toBe(true);
});

test('a path may have 8 optional groups', () => {
  const path = (count) => `/a${Array.from({ length: count }, (_, i) => `{/:p${i}}`).join('')}`;
  webMock.stubRequest('GET', path(8));
  expect(() => webMock.stubRequest('GET', path(9))).toThrow('the limit of 256');
});

test.runIf(zlib.zstdCompressSync)('a zstd window of 1 GiB is undecided', () => {
  const frame = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 20 << 3, 9, 0, 0, 97]);
  return expectUndecided((p) => p.withBody('a'), coded('zstd', frame), 'limit of 128 MiB');
});

test('long extensions of a chunk get 400, with the limit', async () => {
  const answer = await exchange(
    `POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1;${'a'.repeat(20_000)}\r\n`,
  );
  expect(answer).toMatch(/^HTTP\/1.1 400[^]*16 KiB/);
  expect(() => webMock.assert.post('/').withBody('a').wasNotRequested()).toThrow('cannot be known');
});
