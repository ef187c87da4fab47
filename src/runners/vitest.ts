import {
  afterAll,
  test as base,
  beforeAll,
  beforeEach,
  expect,
  type RunnerTask,
  type TestAPI,
  type TestContext,
} from 'vitest';
import { WebMock, type WebMockOptions } from 'webmocks';
import { refuseExtra } from '../platform/arguments.js';
import { installedVersion } from '../platform/load.js';
import { LET_FINISH, type RunningTest, SET_TEST } from '../core/verification/runner-keys.js';
import { matchers, type RequestMatchers } from './matchers.js';
import { requireVersion } from './require-version.js';
import { SharedWebMock } from './shared-web-mock.js';
import { identify } from './test-tree.js';
import { takeUnmatched, unmatchedBeside } from './unmatched.js';
import { extendOverridably } from './vitest-extend.js';

declare module 'vitest' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface Matchers extends RequestMatchers<void> {}
}

requireVersion('Vitest', installedVersion('vitest'), '3.2');
expect.extend(matchers);

interface Fixtures {
  /** A server for this test alone. */
  webMock: WebMock;
  /**
   * What `webMock` is started with.
   * @example const test = base.extend({ webMockOptions: { strict: true } });
   */
  webMockOptions: WebMockOptions;
}

const fixtures = {
  webMockOptions: {},
  webMock: async (
    { webMockOptions, task, onTestFinished, onTestFailed }: Fixtures & TestContext,
    use: (value: WebMock) => Promise<void>,
  ): Promise<void> => {
    const webMock = new WebMock(webMockOptions);
    webMock[SET_TEST](runningTest(task));
    await webMock.start();
    let stopping: Promise<void> | undefined;
    // A teardown that throws keeps Vitest from tearing down other fixtures, and is run again at each retry.
    onTestFinished(() => stopping ?? webMock.stop());
    showUnmatched(webMock, onTestFailed);
    await use(webMock);
    await webMock[LET_FINISH]();
    await Promise.allSettled([(stopping = webMock.stop())]);
  },
};

/**
 * Vitest's `test` with a `webMock` fixture: a server for each test, safe under `test.concurrent`.
 * @example test('pings', async ({ webMock }) => { … })
 */
export const test = extendOverridably(base, fixtures, 'webMockOptions') as TestAPI<Fixtures>;

function runningTest(task: TestContext['task']): RunningTest {
  const childrenOf = (node: RunnerTask): RunnerTask[] | undefined =>
    node.type === 'suite' ? node.tasks : undefined;
  return {
    hasFailed: () => task.result?.state === 'fail',
    wasSkipped: () => task.result?.state === 'skip',
    identify: () => identify<RunnerTask>(task.file.filepath, task.file, task, childrenOf),
  };
}

function showUnmatched(webMock: WebMock, onTestFailed: TestContext['onTestFailed']): void {
  onTestFailed(({ task }) => {
    const unmatched = unmatchedBeside(takeUnmatched(webMock), task.result?.errors ?? []);
    if (unmatched) throw unmatched;
  });
}

/** One server for the file or `describe`: started before all tests, verified and reset after each, then stopped. */
export function useWebMock(options?: WebMockOptions | number, ...none: []): WebMock {
  refuseExtra('useWebMock', none);
  const { testPath } = expect.getState();
  const webMock = new SharedWebMock(options, {
    forConcurrent: "For test.concurrent, import test from 'webmocks/vitest' and use its webMock fixture.",
    objection: () =>
      expect.getState().testPath === testPath
        ? undefined
        : `This server belongs to ${testPath}. With isolate: false a shared module runs only once, so its ` +
          'useWebMock() has no hooks in other files. Export a function that calls it, and call that in each file.',
  });
  beforeAll(async () => void (await webMock.start()));
  beforeEach(({ task, onTestFinished, onTestFailed }) => {
    const began = webMock.beginTest(runningTest(task));
    showUnmatched(webMock, onTestFailed);
    // This runs after every afterEach, so those can still assert, and it runs even if one of them throws.
    onTestFinished(async () => {
      try {
        await webMock.endTest(began);
      } finally {
        if (!webMock.isInTest) webMock.reset();
      }
    });
  });
  afterAll(() => webMock.stop());
  return webMock;
}
