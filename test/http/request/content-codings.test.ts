import zlib from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { expectUndecided, matches, testMatches } from '../../support/matches.js';
import { awsChunks, bytes, coded } from '../../support/requests.js';
import { restartWith, start, webMock } from '../../support/server.js';

const secret = bytes('password=1');
testMatches([
  [
    'aws-chunked is undone',
    (p) => p.withBody('password=1'),
    [
      coded('aws-chunked', awsChunks(secret, '', 'x-amz-checksum-crc32:AAAAAA==\r\n')),
      {
        headers: { 'x-amz-content-sha256': 'STREAMING-AWS4-HMAC-SHA256-PAYLOAD' },
        body: awsChunks(secret, ';chunk-signature=ab'),
      },
      ...['gzip,aws-chunked', 'aws-chunked, gzip'].map((it) => coded(it, awsChunks(zlib.gzipSync(secret)))),
    ],
    [coded('aws-chunked', awsChunks(bytes('password=2')))],
    [
      coded('aws-chunked', awsChunks(secret).subarray(0, -6)),
      coded('aws-chunked', awsChunks(secret), { 'x-amz-decoded-content-length': 11 }),
    ],
  ],
  [
    'what follows compressed data is not passed over',
    (p) => p.withBody(/b/),
    [coded('gzip', Buffer.concat([zlib.gzipSync('a'), zlib.gzipSync('b')]))],
    [],
    [coded('deflate', Buffer.concat([zlib.deflateSync('a'), zlib.deflateSync('b')]))],
  ],
]);

test('maxBodyBytes holds inside aws-chunked', async () => {
  await restartWith({ maxBodyBytes: 100 });
  expect((await send(coded('gzip,aws-chunked', awsChunks(zlib.gzipSync('x'.repeat(101)))))).status).toBe(413);
  expect(() => webMock.verify()).toThrow('once decompressed');
});

describe('zstd', () => {
  // One frame with one raw block, which needs no compressor.
  const frame = (text) =>
    Buffer.concat([
      Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0x20, text.length, text.length * 8 + 1, 0, 0]),
      bytes(text),
    ]);

  test.runIf(zlib.zstdCompressSync)('is read to its last frame', async () => {
    const both = Buffer.concat([frame('ab'), zlib.zstdCompressSync('cd')]);
    expect(await matches((p) => p.withBody('abcd'), coded('zstd', both))).toBe(true);
    await expectUndecided((p) => p.withBody(/d/), coded('zstd', both.subarray(0, -1)), /not valid zstd/);
  });

  test.each([
    ['zstd', frame('hi')],
    ['made-up', bytes('xx')],
  ])('in a relayed Response, %s is decoded or keeps its header', async (coding, body) => {
    const real = await start();
    real.stubRequest('GET', '/').toRespond().withHeader('Content-Encoding', coding).withBody(body);
    webMock.stubRequest('GET', '/').toRespondWith(() => fetch(real.baseURL));
    const answer = await send();
    expect([
      [coding, body],
      [undefined, bytes('hi')],
    ]).toContainEqual([answer.headers['content-encoding'], answer.bytes]);
  });
});
