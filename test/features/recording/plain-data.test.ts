import fc from 'fast-check';
import { expect, test } from 'vitest';
import { send, textOf } from '../../support/client.js';
import { answerWith, keyFor, real, recordAndReplay } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const X = keyFor('x');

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
