import { afterAll, test as base, beforeAll, beforeEach, expect, type TestAPI } from 'vitest';
import { WebMock, type WebMockOptions } from 'webmocks';
import { matchers, type RequestMatchers } from './matchers.js';
import { SharedWebMock } from './shared-web-mock.js';

declare module 'vitest' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface Matchers extends RequestMatchers<void> {}
}

expect.extend(matchers);

/**
 * Vitest's `test` with a `webMock` fixture: a server for each test, safe under `test.concurrent`.
 * @example test('pings', async ({ webMock }) => { … })
 */
export const test: TestAPI<{ webMock: WebMock }> = base.extend<{ webMock: WebMock }>({
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's dependencies from this pattern.
  webMock: async ({}, use) => {
    const webMock = await WebMock.start();
    await use(webMock);
    await webMock.stop();
  },
});

/** One server for the file or `describe`: started before all tests, verified and reset after each, then stopped. */
export function useWebMock(options?: WebMockOptions | number): WebMock {
  const webMock = new SharedWebMock(
    options,
    "For test.concurrent, import test from 'webmocks/vitest' and use its webMock fixture.",
  );
  beforeAll(async () => void (await webMock.start()));
  beforeEach(({ onTestFinished }) => {
    webMock.beginTest();
    // This runs after every afterEach, so those can still assert, and it runs even if one of them throws.
    onTestFinished(() => {
      try {
        webMock.verify();
      } finally {
        webMock.endTest();
        webMock.reset();
      }
    });
  });
  afterAll(() => webMock.stop());
  return webMock;
}
