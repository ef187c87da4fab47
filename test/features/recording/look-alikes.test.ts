import { createECDH, generateKeyPairSync } from 'node:crypto';
import { expect, test } from 'vitest';
import { textOf } from '../../support/client.js';
import { answerWith, keyFor, printed, real, record, recordAndReplay } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const X = keyFor('x');
const HEX = Buffer.from(X).toString('hex').slice(0, 32);
const POINT = createECDH('prime256v1').generateKeys('base64url');
const NO_POINT = Buffer.from(`\x04${X}${X}`).subarray(0, 65).toString('base64url');
const { publicKey, privateKey } = generateKeyPairSync('ed25519', {
  publicKeyEncoding: { format: 'der', type: 'spki' },
  privateKeyEncoding: { format: 'der', type: 'pkcs8' },
});
const [PUBLIC, PRIVATE, BOTH] = [publicKey, privateKey, Buffer.concat([publicKey, privateKey])].map((it) =>
  it.toString('base64'),
);

// Each row has data, a body that is like it but holds a secret, and that secret.
test.each([
  ['a public name in prose', { log: `Lib, PublicKeyToken=${HEX}` }, { log: `Lib, KeyToken=${HEX}` }, HEX],
  ['a public name', { public_share_token: X }, { non_public_token: X }, X],
  ['a public name that is not sure', { pub_key: X }, { public_api_key: X }, X],
  ['a public name outside a secret', { app: { pub_key: X } }, { secret: { pub_key: X } }, X],
  ['a point of a curve', { server_key: POINT }, { server_key: NO_POINT }, NO_POINT],
  ['a point under no sure name', { vapid_key: POINT }, { api_key: POINT }, POINT],
  ['a public key in DER', { key: PUBLIC }, { key: PRIVATE }, PRIVATE],
  ['a public key alone', { key: PUBLIC }, { key: BOTH }, BOTH],
])('%s stays, and the secret that is like it goes', async (_what, data, alike, secret) => {
  answerWith(JSON.stringify(data));
  expect((await recordAndReplay(textOf)).replayed).toBe(JSON.stringify(data));
  webMock.reset();
  real.reset();
  answerWith(JSON.stringify(alike));
  const text = await record(textOf);
  expect(text).toContain('{{');
  expect(text).not.toContain(secret);
});

test('the note lists a public token, and remove takes it', async () => {
  answerWith(JSON.stringify({ public_token: X }));
  await record(textOf);
  expect(printed).toContain("remove: { json: ['public_token'] }");
  expect(await record(textOf, { remove: { json: ['public_token'] } })).not.toContain(X);
});
