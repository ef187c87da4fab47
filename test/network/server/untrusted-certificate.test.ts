import { expect, test } from 'vitest';
import { rejectionOf } from '../../support/outcomes.js';
import { start } from '../../support/server.js';

test('an untrusted certificate is named at once', async () => {
  const server = await start({ https: true });
  await rejectionOf(fetch(server.baseURL));
  expect(() => server.assert.get('/').wasRequested()).toThrow(/trust webMock.certificate/);
});
