import { afterAll, afterEach, beforeAll, beforeEach, expect } from '@jest/globals';
import type { WebMock, WebMockOptions } from 'webmocks';
import { matchers, type RequestMatchers } from './matchers.js';
import { SharedWebMock } from './shared-web-mock.js';

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-namespace */
// For `expect` from '@jest/globals'.
declare module 'expect' {
  interface Matchers<R> extends RequestMatchers<R> {}
}

// For the global `expect` of '@types/jest'.
declare global {
  namespace jest {
    interface Matchers<R> extends RequestMatchers<R> {}
  }
}
/* eslint-enable */

expect.extend(matchers);

/** One server for the file or `describe`: started before all tests, verified and reset after each, then stopped. */
export function useWebMock(options?: WebMockOptions | number): WebMock {
  const webMock = new SharedWebMock(
    options,
    'In a test.concurrent, start a server of its own with WebMock.start().',
  );
  // Jest runs afterEach hooks in the order of declaration, so the user's come after this one. For them to
  // assert on the real history and not on an empty one, the reset waits until they are done.
  let used = false;
  beforeAll(async () => void (await webMock.start()));
  beforeEach(() => {
    webMock.beginTest();
    if (used) webMock.reset();
    used = true;
  });
  afterEach(() => {
    webMock.endTest();
    webMock.verify();
  });
  afterAll(() => {
    webMock.reset();
    return webMock.stop();
  });
  return webMock;
}
