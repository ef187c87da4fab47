import { expect, test } from 'vitest';
import { statusOf } from '../support/client.js';
import { thrownBy } from '../support/outcomes.js';
import { restartWith, webMock } from '../support/server.js';

test("strict: 'requests' fails on an unmatched request, and says nothing of unused stubs", async () => {
  await restartWith({ strict: 'requests' });
  webMock.stubRequest('GET', '/unused');
  webMock.verify();

  expect(await statusOf('/missing')).toBe(501);
  const { message } = thrownBy(() => webMock.verify());
  expect(message).toMatch(/^No stub matched GET \/missing/);
  expect(message).not.toContain('never used');
});

test('any other word is refused, and the choices are named', async () => {
  await expect(restartWith({ strict: 'request' })).rejects.toThrow(/true or false, or 'requests'/);
});
