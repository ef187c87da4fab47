import fc from 'fast-check';
import { expect, test } from 'vitest';
import { get, postJSON, send, statusOf, textOf } from '../../support/client.js';
import { file, jwtOf, keyFor, real, record, recordAndReplay } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const X = keyFor('x');
const answerWith = (body, headers = {}) =>
  real.stubRequest('*', '*').toRespond().withBody(body, 'application/json').withHeaders(headers);
const echo = (read) =>
  real.stubRequest('*', '*').toRespondWith((request, response) => response.withBody(`${read(request)}`));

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

test.each([
  ['a word under token', (it) => ({ path: `/?token=${it}` }), ['ETH', 'BTC']],
  [
    'a name under key',
    (it) => ({ path: `/?key=${it}` }),
    ['quarterly-report-final', 'quarterly-report-draft'],
  ],
  ['X-Amz-Target', (it) => ({ body: '{}', headers: { 'X-Amz-Target': it } }), ['D.GetItem', 'D.DeleteItem']],
  ['SOAPAction', (it) => ({ body: '<a/>', headers: { SOAPAction: it } }), ['"Get"', '"Delete"']],
  ['Range', (it) => ({ headers: { Range: it } }), ['bytes=0-1', 'bytes=2-3']],
  [
    'a kept value',
    (it) => ({ path: `/?token=${it}` }),
    [keyFor(1), keyFor(2)],
    { keep: { query: ['token'] } },
  ],
  [
    'a listed value',
    (it) => ({ path: `/${it}` }),
    [keyFor(1), keyFor(2)],
    { secrets: { A: keyFor(1), B: keyFor(2) } },
  ],
])(
  'requests that differ in %s get their own answers in any order',
  async (_what, requestOf, [first, second], options = {}) => {
    real.stubRequest('*', '*').toRespond(201).thenRespond(202);
    await record(async () => [await send(requestOf(first)), await send(requestOf(second))], options);
    webMock.useRecording(file, options);
    expect([(await send(requestOf(second))).status, (await send(requestOf(first))).status]).toEqual([
      202, 201,
    ]);
  },
);

test('a placeholder takes one segment of a path, and one value', async () => {
  answerWith('{}');
  await record(() => postJSON(`/Accounts/${X}.json`, { password: 'a' }), { secrets: { ID: X } });
  webMock.useRecording(file, { secrets: { ID: 'mine' } });
  const statusFor = async (path, password) => (await postJSON(path, { password })).status;
  expect([
    await statusFor('/Accounts/mine/Messages.json', 'b'),
    await statusFor('/Accounts/mine.json', { $ne: '' }),
    await statusFor('/Accounts/mine.json', 'b'),
  ]).toEqual([501, 501, 200]);
});

test.each([
  ['a field', (token) => postJSON('/refresh', { refresh_token: token })],
  ['a header', (token) => get('/refresh', { headers: { authorization: `Bearer ${token}` } })],
])('in %s, a token that the recording handed out matches only its own place', async (_where, refresh) => {
  real.stubRequest('*', '/refresh').toRespond(204);
  real
    .stubRequest('*', '/login')
    .toRespond()
    .withJSON({ access_token: keyFor('a'), refresh_token: keyFor('r') });
  const login = async () => (await get('/login')).json();
  await record(async () => refresh((await login()).refresh_token));
  webMock.useRecording(file);
  const tokens = await login();
  expect([(await refresh(tokens.access_token)).status, (await refresh(tokens.refresh_token)).status]).toEqual(
    [501, 204],
  );
});

test('two users who call one path get their own answers, in any order', async () => {
  real
    .stubRequest('GET', '/login/:user')
    .toRespondWith(({ params }, response) => response.withHeader('Set-Cookie', `sid=${keyFor(params.user)}`));
  real
    .stubRequest('GET', '/me')
    .toRespondWith(({ cookies }, response) => response.withBody(cookies.sid === keyFor('a') ? 'a' : 'b'));
  const visit = async (...users) => {
    const cookies = {};
    for (const user of 'ab') cookies[user] = (await get(`/login/${user}`)).headers.get('set-cookie');
    return Promise.all(users.map((user) => textOf('/me', { headers: { cookie: cookies[user] } })));
  };
  await record(() => visit('a', 'b'));
  webMock.useRecording(file);
  expect(await visit('b', 'b', 'a')).toEqual(['b', 'b', 'a']);
});

test('a JWT replays as one that decodes, with its claims and no real signature', async () => {
  const jwt = jwtOf({ sub: 'é', exp: 2_000_000_000, iat: 1_700_000_000, iss: real.baseURL, api_key: X });
  real.stubRequest('GET', '/').toRespond().withJSON({ anything: jwt });
  const { replayed, text } = await recordAndReplay(async () => (await (await get()).json()).anything);
  const claims = JSON.parse(Buffer.from(replayed.split('.')[1], 'base64url'));
  expect(claims).toEqual({
    sub: 'é',
    exp: 2_000_000_000,
    iat: 1_700_000_000,
    iss: webMock.baseURL,
    api_key: '{{API_KEY}}',
  });
  for (const secret of [jwt.split('.')[2], X]) expect(text + replayed).not.toContain(secret);
});

test('secrets keep their types: a number, a listed number, base64, and a document', async () => {
  const SecretString = JSON.stringify({ user: 'app', password: X, port: 5432 });
  answerWith(JSON.stringify({ password: 1234, account: 98765432, SecretBinary: btoa(X), SecretString }));
  await record(() => textOf(), { secrets: { ACCOUNT: '98765432' } });
  webMock.useRecording(file);
  const answer = await (await get()).json();
  expect([answer.password, answer.account, atob(answer.SecretBinary)]).toEqual([0, 0, '{{SECRET_BINARY}}']);
  expect(JSON.parse(answer.SecretString)).toEqual({
    user: '{{USER}}',
    password: '{{PASSWORD_2}}',
    port: 5432,
  });
});

test.each([
  [
    'S3',
    (n) =>
      `/o?X-Amz-Credential=${keyFor(n)}%2F2026010${n}&X-Amz-Date=2026010${n}T000000Z&X-Amz-Expires=60&X-Amz-Signature=${keyFor(-n)}`,
  ],
  ['Azure', (n) => `/o?sv=2024-08-04&st=2026-01-0${n}&se=2026-02-0${n}&sp=r&sig=abc${n}`],
])('a signed URL of %s matches on another day, and gives the same file', async (_whose, urlOf) => {
  answerWith('{}');
  expect(await record(() => textOf(urlOf(1)))).toBe(await record(() => textOf(urlOf(2))));
  webMock.useRecording(file);
  expect([await statusOf(urlOf(3)), await statusOf(urlOf(3).replace(/=60|=r/, '=9'))]).toEqual([200, 501]);
});

test('ignore.path takes any value for a parameter, and gives the same file', async () => {
  answerWith('{}');
  const options = { ignore: { path: ['/orders/:id'] } };
  expect(await record(() => textOf('/orders/1'), options)).toBe(
    await record(() => textOf('/orders/2'), options),
  );
  webMock.useRecording(file, options);
  expect([await statusOf('/orders/3'), await statusOf('/orders/3/lines')]).toEqual([200, 501]);
});

test('a download that the client left half-way replays with its length', async () => {
  real
    .stubRequest('GET', '/')
    .toRespond()
    .withHeader('Content-Length', 10)
    .withStream(async function* () {
      yield 'half';
      await new Promise(() => {});
    });
  const { replayed } = await recordAndReplay(async () => {
    const response = await get();
    const reader = response.body.getReader();
    const { value } = await reader.read();
    await reader.cancel();
    return [response.headers.get('content-length'), Buffer.from(value).toString()];
  });
  expect(replayed).toEqual(['10', 'half']);
});

test.each([
  [
    'a header',
    (it) => get('/', { headers: { 'x-tenant': it } }),
    /entry \d.*entry \d.*matchHeaders: \['x-tenant'\]/,
  ],
  [
    'a value that was taken for a secret',
    (it) => get(`/?token=${keyFor(it)}`),
    /entry \d.*entry \d.*\{\{TOKEN.*keep/,
  ],
])('requests that run side by side and differ only in %s are not written', async (_what, call, message) => {
  let n = 0;
  real.stubRequest('GET', '*').toRespondWith((_, response) => response.withBody(`${++n}`).withDelay(100));
  await expect(
    record(() => Promise.all([call('a'), call('b')].map(async (it) => (await it).text()))),
  ).rejects.toThrow(message);
});

test("a request that would get another's answer is not written", async () => {
  echo((request) => request.path.length);
  const calls = async () => [
    await textOf(`/a/${X}`),
    await textOf(`/${X}/${keyFor(2)}`),
    await textOf('/a/b/c'),
  ];
  await record(calls, { secrets: { ONE: X } });
  const slashed = `${keyFor(1)}/${keyFor(2)}`;
  await expect(record(() => textOf(`/${slashed}`, { headers: { 'x-api-key': slashed } }))).rejects.toThrow(
    /entry 1 .*no answer.*under secrets/,
  );
});
