import { createECDH, generateKeyPairSync } from 'node:crypto';
import { expect, test } from 'vitest';
import { textOf } from '../../support/client.js';
import { answerWith, keyFor, printed, real, record, recordAndReplay } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const X = keyFor('x');
const HEX = Buffer.from(X).toString('hex').slice(0, 32);
const UUID = '8f2c6a1e-93b7-4d05-a1c4-7e5b09d3f862';
const FACTS = { title: 'Moths', year: 2020, country: 'DK', rank: 1 };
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
  ['the key of a record', { key: UUID, ...FACTS }, { id: 7, key: UUID, ...FACTS }, UUID],
  ['a record in a list', { items: [{ key: UUID, ...FACTS }] }, { apiKeys: [{ key: UUID, ...FACTS }] }, UUID],
  ['a reference to a record', { key: 7, setKey: UUID, ...FACTS }, { key: 7, setKey: X, ...FACTS }, X],
  ['a key with a whole record', [{ key: UUID, ...FACTS }], [{ key: UUID, title: 'CI' }], UUID],
  ['a numbered key', { key: `${X}_ref9` }, { key: `${X}_rEf9` }, X],
  [
    'the lifetime of a token',
    { refresh_token: { leeway: 0, idle: 1296000 } },
    { refresh_token: { old: 712960004512 } },
    '712960004512',
  ],
  ['a number inside a token', { api_key: { idle: 712960 } }, { secret: { account: 712960 } }, '712960'],
  [
    'a page for changing a password',
    { change_password: { html: '<!DOCTYPE html><p>Hello</p>' } },
    { change_password: { to: '<hunter2' } },
    'hunter2',
  ],
  ['a signature with no terms', { signature: X, expires: null }, { signature: X, expires: 1700000000 }, X],
  [
    'a mask in a quoted link',
    { text: 'See /me?access_token=xxxx' },
    { text: 'See /me?access_token=xxq7' },
    'xxq7',
  ],
  ['a primary key', { primaryKey: X }, { primaryKey: X, secondaryKey: HEX }, X],
  ['a caption', { forgotPassword: 'Forgot your password?' }, { adminPassword: 'Correct horse' }, 'horse'],
  ['a caption of one word', { labelPassword: 'Password' }, { adminPassword: 'Password7!' }, 'Password7'],
  ['a caption under no sure name', { textPassword: 'Your password' }, { password: 'Your password' }, 'Your'],
  ['a count in a policy', { password: { lockout: { tries: 10 } } }, { password: { old: 7041 } }, '7041'],
  [
    'an endpoint',
    { authorization: { url: 'https://a.test/authorize', binding: 'HTTP-REDIRECT' } },
    { authorization: { url: 'https://a.test/authorize', with: 'hunter2' } },
    'hunter2',
  ],
  ["a site's key", { recaptchaSiteKey: X }, { recaptchaKey: X }, X],
  ['words with few vowels', { key: 'OemSpecificString' }, { key: 'OemXkqfzrtbwPlvgnd' }, 'Xkqfz'],
  ['a word and a number', { order_key: 'ORDER443213841488' }, { order_key: 'a443213841488fe07c' }, 'fe07c'],
  ["Ansible's mask", { password: '$encrypted$' }, { password: '$encrypted$qz7' }, 'qz7'],
  ['a PIN inside a key', { api_key: { idle: 482913 } }, { api_key: { pin: 482913 } }, '482913'],
  ['a routing key', { routing_key: 'orders.created.eu-west' }, { routing_key: HEX }, HEX],
  ['a masked URL', { u: 'https://***:***@a.test' }, { u: `https://***:${X}@a.test` }, X],
  ['a masked password', { u: 'https://me:xxxxx@a.test' }, { u: `https://${X}:xxxxx@a.test` }, X],
  [
    'a template of a URL',
    { u: 'db://${USER}:${PASS}@a.test' },
    { u: 'db://me:${7hunter}2@a.test' },
    'hunter',
  ],
  [
    'a URL of a manual',
    { u: 'db://me:%3Cpassword%3E@a.test' },
    { u: 'db://me:a%3Chunter2@a.test' },
    'hunter',
  ],
  [
    'a URL in a list',
    { u: "['http://a.test:80','me@b.test']" },
    { u: "['http://a.b:80'hunter2@b.test']" },
    'hunter',
  ],
  [
    'a URL in escaped markup',
    { u: 'http://a.test&lt;br&gt;To:me@b.test' },
    { u: 'http://a.b:c&lt;hunter2@b.test' },
    'hunter',
  ],
  ['a blanked token', { token: 'X'.repeat(32) }, { token: 'X'.repeat(32) + X }, X],
  ['a UUID of zeros', { key: '00000000-0000-0000-0000-000000000000' }, { key: `000000000000${HEX}` }, HEX],
  ['a blanked key of a known shape', { a: `ghp_${'x'.repeat(36)}` }, { a: `ghp_${X}` }, X],
  ['a blanked bearer token', { a: `Bearer ${'x'.repeat(20)}` }, { password: 'x'.repeat(20) }, 'x'.repeat(20)],
  [
    'a reference to an account',
    { externalId: `AC${HEX}` },
    { id: `AC${HEX}`, uri: `/Accounts/AC${HEX}` },
    HEX,
  ],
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
