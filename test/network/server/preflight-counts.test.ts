import { expect, test } from 'vitest';
import { get } from '../../support/client.js';
import { restartWith, webMock } from '../../support/server.js';

test("with cors, neither a '*' stub nor a '*' assertion counts a preflight", async () => {
  await restartWith({ cors: true });
  await get('/me', {
    method: 'OPTIONS',
    headers: { origin: 'http://localhost', 'access-control-request-method': 'PUT' },
  });
  webMock.assert.request('*', '/me').wasNotRequested();
  expect(webMock.assert.options('/me').wasRequestedOnce().responseStatus).toBe(204);
});
