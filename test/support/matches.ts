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

/** A test for each row of `[sentence, conditions, requests that match, requests that miss]`. */
export function testMatches(rows, toRequest = (request) => request) {
  test.each(rows)('%s', async (_sentence, conditions, hits, misses) => {
    expect(hits.length * misses.length).toBeGreaterThan(0);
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
