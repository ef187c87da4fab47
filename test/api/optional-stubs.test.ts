import { expect, test } from 'vitest';
import { get } from '../support/client.js';
import { restartWith, webMock } from '../support/server.js';

test('optional() excuses a stub, and the report for an overridden default names it', async () => {
  await restartWith({ strict: true });
  const first = webMock.stubRequest('GET', '/');
  webMock.stubRequest('GET', '/other').toRespond().times(2).optional();
  webMock.stubRequest('GET', '/');
  await get();
  expect(() => webMock.assert.allStubsUsed()).toThrow('add optional()');
  first.optional();
  webMock.assert.allStubsUsed();
});
