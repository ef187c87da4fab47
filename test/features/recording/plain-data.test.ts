import fc from 'fast-check';
import { expect, test } from 'vitest';
import { send, textOf } from '../../support/client.js';
import { answerWith, keyFor, real, record, recordAndReplay } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const X = keyFor('x');
const UUID = '8f2c6a1e-93b7-4d05-a1c4-7e5b09d3f862';

test.each([
  [
    'words under token',
    '{"content":"Hello there","logprobs":[{"token":"Hello"},{"token":" there"},{"token":"\\""}]}',
  ],
  ['numbers under unsure names', '{"pass":3,"fail":0,"code":404,"key":12345678,"token":null}'],
  ['what a form says of a password', '{"errors":{"password":["is too short"]},"note":"is too short"}'],
  [
    'a schema of a password',
    '{"password":{"type":"string","format":"password"},"has_password":1,"secret":false}',
  ],
  [
    'names of things',
    `{"key":"uploads/${X}.png","code":"rate_limit_exceeded_for_model","signature":"getUserByEmail(string)"}`,
  ],
  ['keys in a folder', `<List><Contents><Key>uploads/${UUID}</Key></Contents></List>`],
  ['keys beside their sizes', `<List><Contents><Key>${UUID}</Key><Size>1</Size></Contents></List>`],
  ['a key that is the id', `{"id":"${UUID}","key":"${UUID}"}`],
  ['a key that is a path in base64', `{"key":"${btoa('/config/a/timeout')}"}`],
  [
    "a package's version, and a link",
    '{"generate-password":"^1.7.1","secret":"https://vault.test/secrets/7"}',
  ],
  ['the facts of an authorization', '{"authorization":{"id":7,"amount":{"value":"10.00"},"note":"Thanks"}}'],
  [
    'a sentence and code',
    JSON.stringify({ text: 'Password: too short. Use password=getPassword(1), <token>.' }),
  ],
  [
    'the signature of a thought, and a hashed token',
    `{"thoughtSignature":"${X}","hashed_token":"${keyFor(2)}"}`,
  ],
  ['an encrypted key', `{"EncryptedKey":"${X}"}`],
  ['the limits of a route', '{"/auth/csrf_token":{"limit":15,"reset":1700000000}}'],
  ['a list of names', '{"required":["password","email"],"args":["--password","--quiet"]}'],
  ['words that run together', '{"key":"somethingsomethingsomething","app_key":"*redacted*"}'],
  ['a cookie that is also an id', '{"id":12345678}', { 'Set-Cookie': 'uid=12345678' }],
  [
    'Basic credentials that are words',
    '{"role":"admin"}',
    {},
    { authorization: `Basic ${btoa('admin:admin')}` },
  ],
  [
    'six megabytes of base64',
    JSON.stringify({ image: Buffer.alloc(4_500_000, X).toString('base64').replace(/^/, 'H4sI') }),
  ],
])('%s replay byte for byte', async (_what, body, headers = {}, sent = {}) => {
  answerWith(body, headers);
  expect((await recordAndReplay(() => textOf('/', { headers: sent }))).replayed === body).toBe(true);
});

test('a body with no credential in it replays byte for byte, whatever its names', () => {
  const words = fc.constantFrom(
    'Hello',
    'there',
    'order',
    'admin',
    'invalid_request',
    'camelCaseName',
    'en-US',
    'é',
    '"',
    '\\',
    '2024-05-01T10:00:00Z',
    'a@b.test',
  );
  const text = fc
    .tuple(fc.array(words, { maxLength: 4 }), fc.constantFrom(' ', '/', ', '))
    .map(([all, between]) => all.join(between));
  const plain = fc.oneof(text, fc.integer(), fc.boolean(), fc.constant(null));
  const unsure = fc.constantFrom(
    'token',
    'key',
    'code',
    'sig',
    'pass',
    'auth',
    'next_token',
    'bos_token',
    'signature',
    'value',
    'session',
    'id',
  );
  const sure = fc.constantFrom('password', 'client_secret', 'access_token');
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      plain,
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(unsure, tie('value'), { maxKeys: 4 }),
      // Any text or number under one of these is a credential.
      fc.dictionary(sure, fc.constantFrom(null, true, '', [], {})),
    ),
  }));
  return fc.assert(
    fc.asyncProperty(value, fc.constantFrom(0, 2), fc.boolean(), async (data, indent, isNested) => {
      const json = JSON.stringify(data, null, indent);
      const body = isNested ? JSON.stringify({ token: json }) : json;
      real.reset();
      answerWith(body);
      const { replayed } = await recordAndReplay(async () => (await send({ body })).text);
      webMock.reset();
      expect(replayed).toBe(body);
    }),
    { seed: 20, numRuns: 150 },
  );
});

test('an object that was put is listed under its key', async () => {
  answerWith(`{"objects":[{"key":"${UUID}"}]}`);
  const { live, replayed } = await recordAndReplay(async () => [
    await textOf(`/b/${UUID}`, { method: 'PUT' }),
    await textOf('/b'),
  ]);
  expect(replayed).toEqual(live);
});

test('a key that an answer shows to be an id stays there, also if a request had it first', async () => {
  answerWith(`{"id":"${UUID}","key":"${UUID}"}`);
  const { live, replayed } = await recordAndReplay(() => textOf(`/?key=${UUID}`));
  expect(replayed).toBe(live);
});

test('a key that was asked for as a public one stays', async () => {
  answerWith(`{"key_id":"1","key":"${X}"}`);
  expect(await record(() => textOf('/secrets/public-key'))).toContain(X);
  expect(await record(() => textOf('/keys'))).not.toContain(X);
});

test('a record keeps its key, unless the request was for credentials', async () => {
  answerWith(JSON.stringify({ key: UUID, name: 'CI', owner: 'me', created: 2020, active: true }));
  expect(await record(() => textOf('/projects'))).toContain(UUID);
  expect(await record(() => textOf('/api_keys'))).not.toContain(UUID);
});

test('a signature that is sent back in the other alphabet of base64 stays, and another goes', async () => {
  answerWith(`{"thoughtSignature":"${X}+/${X}"}`);
  const sendBack = (value) => send({ body: `{"thoughtSignature":"${value}"}` });
  const file = await record(async () => [await textOf(), await sendBack(`${X}-_${X}`), await sendBack(UUID)]);
  expect(file).toContain(`${X}-_${X}`);
  expect(file).not.toContain(UUID);
});

test('a blanked password takes no blanked id with it', async () => {
  const body = (password) => `{"password":"${password}","id":"${'X'.repeat(22)}"}`;
  answerWith(body('X'.repeat(22)));
  expect((await recordAndReplay(textOf)).replayed).toBe(body('{{PASSWORD}}'));
});

test("a page's keyboard shortcut stays, and an access key under the same name goes", async () => {
  const page = (key) => `<a href="/" accesskey="m">Home</a><br><config accesskey="${key}">`;
  answerWith(page('hunter2'), { 'Content-Type': 'text/html' });
  expect((await recordAndReplay(textOf)).replayed).toBe(page('{{ACCESSKEY}}'));
});

test('a secret takes no name and no part of a longer word with it', async () => {
  const body = (token, password) =>
    `{"accessToken":"${token}","password":"${password}","user":"testuser12","testuser1":"as ${password}"}`;
  answerWith(body('accessToken', 'testuser1'));
  expect((await recordAndReplay(textOf)).replayed).toBe(body('{{ACCESS_TOKEN}}', '{{PASSWORD}}'));
});

test('the bytes around a secret stay as they were, at any depth', async () => {
  const body = (it) => `{ "2": 1.0, "1": "é\\/", "a": "{\\"b\\": \\"\\u00e9?c=%7e&password=${it}\\"}" }`;
  answerWith(body('first'));
  expect((await recordAndReplay(textOf)).replayed).toBe(body('{{PASSWORD}}'));
});

test('an object in a page keeps its form when it loses its secrets', async () => {
  const page = (old) => `<p><script>a = {"password": {"n": 1, "old": "${old}", "type": "text"}}</script>`;
  answerWith(page('fi\\"rst'));
  expect((await recordAndReplay(textOf)).replayed).toBe(page('{{PASSWORD_OLD}}'));
});

test('a block of YAML ends where its indentation does', async () => {
  const body = (it) => `db:\n  password: >-\n    ${it}\n  user: me\n`;
  answerWith(body('first'));
  expect((await recordAndReplay(textOf)).replayed).toBe(body('{{PASSWORD}}'));
});
