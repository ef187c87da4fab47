import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { get } from '../../support/client.js';
import { answerWith, file, jwtOf, printed, record, recordAndReplay } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const THEN = 1_800_000_000;
const DAY = 86_400;
const tokenOf = async (path) => (await (await get(path)).json()).id_token;
const claimsOf = (token) => JSON.parse(Buffer.from(token.split('.')[1], 'base64url'));
const answerWithToken = (claims) => answerWith(JSON.stringify({ id_token: jwtOf(claims) }));
const timesFrom = (start, offsets) =>
  Object.fromEntries(Object.entries(offsets).map(([name, offset]) => [name, start + offset]));

beforeEach(() => void vi.setSystemTime(THEN * 1000));
afterEach(() => void vi.useRealTimers());

test.each([
  ['was just issued is moved', { iat: 0, nbf: -5, auth_time: -9, exp: 3600 }, DAY, DAY],
  ['was half used is moved', { iat: -1800, exp: 1800 }, DAY, DAY],
  ['has no time of issue is moved', { exp: 300 }, DAY, DAY],
  ['is about to expire is moved', { iat: 0, exp: 3600 }, 3500, 3500],
  ['is still fresh stays', { iat: 0, exp: 3600 }, 600, 0],
  ['had expired stays', { iat: -7200, exp: -3600 }, DAY, 0],
])('a token that %s', async (_what, offsets, later, shift) => {
  answerWithToken({ sub: 'é', ...timesFrom(THEN, offsets) });
  await record(tokenOf);
  vi.setSystemTime((THEN + later) * 1000);
  webMock.useRecording(file);
  expect(claimsOf(await tokenOf())).toEqual({ sub: 'é', ...timesFrom(THEN + shift, offsets) });
});

test('a token that was moved is the same in every answer', async () => {
  answerWithToken({ exp: THEN + 60 });
  await record(async () => [await tokenOf('/a'), await tokenOf('/b')]);
  webMock.useRecording(file);
  vi.setSystemTime((THEN + DAY) * 1000);
  const first = await tokenOf('/a');
  vi.setSystemTime((THEN + 2 * DAY) * 1000);
  expect(await tokenOf('/b')).toBe(first);
});

test('a token in a file that does not say how fresh it was keeps its times', async () => {
  vi.setSystemTime(2_100_000_000_000);
  webMock.useRecording('test/support/fixtures/format-2.har');
  const init = { method: 'POST', body: '{"password":"any"}' };
  expect(claimsOf((await (await get('/login', init)).json()).access_token).exp).toBe(2_000_000_000);
});

test('the note says that a nonce was blanked, and keep reaches it', async () => {
  answerWithToken({ nonce: 'n-1', jti: 'j-1' });
  await record(tokenOf);
  expect(printed).toContain("the claim nonce of a JWT  →  keep: { json: ['nonce'] }");
  const { replayed } = await recordAndReplay(tokenOf, { keep: { json: ['nonce'] } });
  expect(claimsOf(replayed)).toEqual({ nonce: 'n-1', jti: 'removed' });
  expect(printed).not.toContain('Selected nothing');
});
