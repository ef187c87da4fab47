import { expect, test } from 'vitest';
import { get, postJSON, textOf } from '../../support/client.js';
import { answerWith, file, jwtOf, keyFor, real, record, recordAndReplay } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const X = keyFor('x');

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
