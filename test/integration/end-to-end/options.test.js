import { expect, test } from 'vitest';
import { appEnv } from '../../../dist/playwright.js';

test.each([
  [{ serial: 'yes' }, 'appEnv: serial must be true or false'],
  [{ serial: null }, 'appEnv: serial must be true or false'],
  [{ outsideTests: [] }, 'appEnv: outsideTests must be a function'],
  [{ outsideTests: async () => {} }, 'outsideTests must be synchronous'],
  [{ outsideTests: () => Promise.resolve() }, 'outsideTests must be synchronous'],
  [
    { outsideTests: (webMock) => webMock.stubRequest('GET', 'https://unlisted.test/a') },
    'https://unlisted.test',
  ],
])('appEnv throws for %o', (options, message) => {
  expect(() => appEnv({ intercept: [], ...options })).toThrow(message);
});
