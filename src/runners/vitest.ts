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
import { LET_FINISH, PRINT_UNMATCHED, type RunningTest, SET_TEST } from '../core/verification/runner-keys.js';
import { matchers } from './matchers.js';
import { requireVersion } from './require-version.js';
import { SharedWebMock } from './shared-web-mock.js';
import { identify } from './test-tree.js';
import { takeUnmatched, unmatchedBeside } from './unmatched.js';
import { extendOverridably } from './vitest-extend.js';
import {
  aroundUsersHooks,
  failTest,
  hasAroundEach,
  isRunningTests,
  onTestFailedLast,
  onTestFinishedLast,
} from './vitest-hooks.js';

declare module 'vitest' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface Matchers extends VitestMatchers {}
}

/** What Vitest's own matchers return in the same place: a promise after `poll`. Its type parameters differ by version. */
type ResultIn<Assertion> = Assertion extends { toBeNull(): infer Result } ? Result : void;

interface VitestMatchers {
  /** The stub has answered a request, or the assertion chain matches one. */
  toHaveBeenRequested(): ResultIn<this>;
  /** The stub has answered so many requests, or the assertion chain matches so many. */
  toHaveBeenRequestedTimes(times: number | { atLeast?: number; atMost?: number }): ResultIn<this>;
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

type Test = TestContext['task'];

const fixtures = {
  webMockOptions: {},
  webMock: async (
    { webMockOptions, task, onTestFinished }: Fixtures & TestContext,
    use: (value: WebMock) => Promise<void>,
  ): Promise<void> => {
    const webMock = new WebMock(webMockOptions);
    webMock[SET_TEST](runningTest(task));
    await webMock.start();
    let isTornDown = false;
    let endsWithTeardown = false;
    const end = async (): Promise<void> => {
      await webMock[LET_FINISH]();
      // Vitest keeps each test's context, and with `isolate: false` does so for the whole run.
      if (isTornDown && !hasAroundEach(task)) Reflect.deleteProperty(task.context, 'webMock');
      await checkAndShowUnmatched(webMock, task, () => webMock.stop());
    };
    onTestFinishedLast({ task, onTestFinished }, () => {
      // A fixture that an `aroundEach` has asked for is torn down after that hook. Any other has been already.
      endsWithTeardown = !isTornDown && hasAroundEach(task);
      if (endsWithTeardown) return undefined;
      return hasFailed(task) ? onTestFailedLast(task, end) : end();
    });
    await use(webMock);
    isTornDown = true;
    if (endsWithTeardown) await end().catch((error: unknown) => failTest(task, error));
  },
};

/**
 * Vitest's `test` with a `webMock` fixture: a server for each test, safe under `test.concurrent`.
 * @example test('pings', async ({ webMock }) => { … })
 */
export const test = extendOverridably(base, fixtures, 'webMockOptions') as TestAPI<Fixtures>;

function runningTest(task: Test): RunningTest {
  const childrenOf = (node: RunnerTask): RunnerTask[] | undefined =>
    node.type === 'suite' ? node.tasks : undefined;
  return {
    wasSkipped: () => task.result?.state === 'skip',
    hasFailed: () => hasFailed(task),
    identify: () => identify<RunnerTask>(task.file.filepath, task.file, task, childrenOf),
  };
}

function hasFailed(task: Test): boolean {
  return task.result?.state === 'fail';
}

/** Ends with the error of `check`, if it has one, and in any case has the unmatched requests reported. */
async function checkAndShowUnmatched(
  webMock: WebMock,
  task: Test,
  check: () => Promise<void>,
): Promise<void> {
  const [outcome] = await Promise.allSettled([check()]);
  const thrown: unknown[] = outcome.status === 'rejected' ? [outcome.reason] : [];
  if (!hasFailed(task) && thrown.length === 0) return webMock[PRINT_UNMATCHED]();
  const unmatched = unmatchedBeside(takeUnmatched(webMock), [...(task.result?.errors ?? []), ...thrown]);
  if (unmatched) failTest(task, unmatched);
  if (thrown.length > 0) throw thrown[0];
}

/** One server for the file or `describe`: started before all tests, verified and reset after each, then stopped. */
export function useWebMock(options?: WebMockOptions | number, ...none: []): WebMock {
  refuseExtra('useWebMock', none);
  if (isRunningTests()) {
    throw new Error(
      'useWebMock() adds hooks, so it does nothing inside a test or a hook. Call it at the top of a file or in a ' +
        "describe. Inside a test, use WebMock.start(), or the webMock fixture of the test from 'webmocks/vitest'.",
    );
  }
  const { testPath } = expect.getState();
  const webMock = new SharedWebMock(options, {
    forConcurrent: "For test.concurrent, import test from 'webmocks/vitest' and use its webMock fixture.",
    objection: () =>
      expect.getState().testPath === testPath
        ? undefined
        : `This server belongs to ${testPath}. With isolate: false a shared module runs only once, so its ` +
          'useWebMock() has no hooks in other files. Export a function that calls it, and call that in each file.',
  });
  const beginTest = (task: Test): (() => Promise<void>) => {
    const began = webMock.beginTest(runningTest(task));
    return () => checkAndShowUnmatched(webMock, task, () => webMock.endTest(began));
  };
  const resetIfFree = (): void => {
    if (!webMock.isInTest) webMock.reset();
  };
  const aroundTest = async (run: () => Promise<void>, { task }: TestContext): Promise<void> => {
    const endTest = beginTest(task);
    await run().finally(endTest).finally(resetIfFree);
  };

  // eslint-disable-next-line no-empty-pattern -- Vitest reads the first parameter for fixtures.
  beforeAll(async ({}, suite?: Readonly<RunnerTask>) => {
    if (suite) aroundUsersHooks(suite, aroundTest);
    await webMock.start();
  });
  beforeEach(({ task, onTestFinished }) => {
    if (hasAroundEach(task)) return;
    const endTest = beginTest(task);
    // Unlike an afterEach, this runs even if another hook has thrown.
    onTestFinishedLast({ task, onTestFinished }, async () => {
      try {
        await endTest();
      } catch (error) {
        onTestFailedLast(task, resetIfFree);
        throw error;
      }
      if (hasFailed(task)) onTestFailedLast(task, resetIfFree);
      else resetIfFree();
    });
  });
  afterAll(() => webMock.stop());
  return webMock;
}
