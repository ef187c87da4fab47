import { expect, test } from 'vitest';
import { send } from './client.js';
import { webMock } from './server.js';

/** Whether a request matches a pattern. Fails if a stub and an assertion with that pattern disagree. */
export async function matches(conditions, request, path = '*', method = '*') {
  webMock.reset();
  conditions(webMock.stubRequest(method, path)).toRespond(204);
  const { status } = await send(await request);
  expect([204, 501]).toContain(status);
  conditions(webMock.assert.request(method, path)).wasRequestedTimes(status === 204 ? 1 : 0);
  return status === 204;
}

/** Expects a request to be a miss for a stub, and to make an assertion with an upper bound throw. */
export async function expectUndecided(conditions, request, cause = /./) {
  webMock.reset();
  conditions(webMock.stubRequest('*', '*')).toRespond(204);
  expect((await send(await request)).status).toBe(501);
  const check = () => conditions(webMock.assert.request('*', '*')).wasNotRequested();
  expect(check).toThrow('cannot be known');
  expect(check).toThrow(cause);
}

/** A test for each row of `[sentence, conditions, requests that match, that miss, that cannot be read]`. */
export function testMatches(rows, toRequest = (request) => request) {
  test.each(rows)('%s', async (_sentence, conditions, hits, misses, ...[unreadable = []]) => {
    expect(hits.length * (misses.length + unreadable.length)).toBeGreaterThan(0);
    for (const request of unreadable) await expectUndecided(conditions, toRequest(request));
    for (const [i, hit] of hits.entries())
      expect(await matches(conditions, toRequest(hit)), `match ${i}`).toBe(true);
    for (const [i, miss] of misses.entries())
      expect(await matches(conditions, toRequest(miss)), `miss ${i}`).toBe(false);
  });
}

/** A test for each row of `[mistake, conditions, message]`, on a stub and on an assertion. */
export function testRefusals(rows) {
  test.each(rows)('%s throws when declared', (_mistake, conditions, message) => {
    expect(() => conditions(webMock.stubRequest('*', '*'))).toThrow(message);
    expect(() => conditions(webMock.assert.request('*', '*'))).toThrow(message);
  });
}
