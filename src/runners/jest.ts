import { afterAll, afterEach, beforeAll, beforeEach, expect } from '@jest/globals';
import type { WebMock, WebMockOptions } from 'webmocks';
import { PRINT_UNMATCHED } from '../core/verification/runner-keys.js';
import { refuseExtra } from '../platform/arguments.js';
import { installedVersion } from '../platform/load.js';
import { concurrentTestNames, excuseIfFailing, failuresOfTest, runLast, runningTest } from './jest-circus.js';
import { matchers, type RequestMatchers } from './matchers.js';
import { requireVersion } from './require-version.js';
import { SharedWebMock } from './shared-web-mock.js';
import { takeUnmatched, unmatchedBeside } from './unmatched.js';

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

requireVersion('Jest', installedVersion('jest'), '29.0');
expect.extend(matchers);

/** One server for the file or `describe`: started before all tests, verified and reset after each, then stopped. */
export function useWebMock(options?: WebMockOptions | number, ...none: []): WebMock {
  refuseExtra('useWebMock', none);
  const forConcurrent = 'In a test.concurrent, start a server of its own with WebMock.start().';
  let concurrent: Set<string> | undefined;
  const webMock = new SharedWebMock(options, {
    forConcurrent,
    objection() {
      // Jest runs no beforeEach for a concurrent test, so one is noticed only when it calls.
      const name = expect.getState().currentConcurrentTestName?.();
      if (name === undefined || !(concurrent ??= concurrentTestNames()).has(name)) return undefined;
      return `Concurrent tests cannot share the server of useWebMock. ${forConcurrent}`;
    },
  });

  const endTest = async (): Promise<void> => {
    if (!webMock.isInTest) return;
    const failures = failuresOfTest();
    const [outcome] = await Promise.allSettled([webMock.endTest('alone')]);
    const thrown: unknown[] = outcome.status === 'rejected' ? [outcome.reason] : [];
    if (excuseIfFailing(thrown.length > 0) || failures.length + thrown.length === 0)
      return webMock[PRINT_UNMATCHED]();
    const unmatched = unmatchedBeside(takeUnmatched(webMock), [...failures, ...thrown]);
    if (unmatched && thrown.length === 0) throw unmatched;
    if (unmatched) failures.push(unmatched);
    if (thrown.length > 0) throw thrown[0];
  };
  beforeAll(async () => {
    // So that what goes wrong in the user's own afterEach fails the test that it belongs to.
    runLast(endTest);
    await webMock.start();
  });
  // The reset waits for the next test, since under another runner the user's afterEach may come after ours.
  beforeEach(() => void webMock.beginTest(runningTest(expect.getState().testPath)));
  afterEach(endTest);
  afterAll(() => {
    webMock.reset();
    return webMock.stop();
  });
  return webMock;
}
