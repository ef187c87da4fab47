import { hash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { keyFor, real, recordAndReplay } from '../../support/recording.js';

const X = keyFor('x');

async function replayedChecksums(body, headers = {}) {
  const checksums = { 'content-md5': hash('md5', body, 'base64'), 'x-amz-checksum-crc32': 'AAAAAA==' };
  real
    .stubRequest('*', '*')
    .toRespond()
    .withBody(body)
    .withHeaders({ ...checksums, ...headers });
  const { replayed } = await recordAndReplay(() => send({ headers: { authorization: `Bearer ${X}` } }));
  return Object.keys(checksums).filter((name) => replayed.headers[name] === checksums[name]);
}

test.each([
  ['a body', 'plain', {}],
  ['no body', '', {}],
  ['a body and a cookie', 'plain', { 'set-cookie': `sid=${keyFor(2)}` }],
])('an answer with %s keeps its checksums, though the request had a credential', async (_what, ...answer) => {
  expect(await replayedChecksums(...answer)).toHaveLength(2);
});

test.each([
  ['had a secret', `You sent ${X}.`, {}],
  ['is stored decoded', gzipSync('plain'), { 'content-encoding': 'gzip' }],
])('a body that %s loses its checksums', async (_why, ...answer) => {
  expect(await replayedChecksums(...answer)).toEqual([]);
});

test('the client that is being recorded gets the checksum of an untouched body that comes in chunks', async () => {
  const md5 = hash('md5', 'ab', 'base64');
  real
    .stubRequest('*', '*')
    .toRespond()
    .withStream(() => ['a', 'b'])
    .withHeaders({ 'content-type': 'text/plain', 'content-md5': md5 });
  const { live, replayed } = await recordAndReplay(send);
  expect([live.headers['content-md5'], replayed.headers['content-md5']]).toEqual([md5, md5]);
});
