import { test as base, expect as baseExpect, type Expect, type TestInfo } from '@playwright/test';
import { WebMock, type WebMockOptions, type WebMockRequest } from 'webmocks';
import { BrowserProxy } from '../network/apps/browser-proxy.js';
import { joinRun } from '../network/apps/join-run.js';
import { messageOf } from '../platform/kinds.js';
import { installedVersion } from '../platform/load.js';
import {
  LET_FINISH,
  NETWORK,
  PRINT_UNMATCHED,
  type RunningTest,
  SET_TEST,
} from '../core/verification/runner-keys.js';
import { matchers } from './matchers.js';
import { requireVersion } from './require-version.js';
import { takeUnmatched, unmatchedBeside } from './unmatched.js';

export { appEnv } from '../network/apps/app-env.js';

requireVersion('Playwright', installedVersion('@playwright/test'), '1.45');

interface Fixtures {
  /** A server for this test alone. It answers the app's calls, and is verified after the test. */
  webMock: WebMock;
  /**
   * What `webMock` is started with.
   * @example test.use({ webMockOptions: { strict: true } });
   */
  webMockOptions: WebMockOptions;
}

interface Result {
  pass: boolean;
  message(): string;
}
// A type, since an interface would lack the index signature that `Expect` asks for.
type Matchers = {
  /** The stub has answered a request, or the assertion chain matches one. */
  toHaveBeenRequested(received: unknown): Result;
  /** The stub has answered so many requests, or the assertion chain matches so many. */
  toHaveBeenRequestedTimes(received: unknown, times: number | { atLeast?: number; atMost?: number }): Result;
};

/** Playwright's `expect`, with `toHaveBeenRequested` and `toHaveBeenRequestedTimes`. */
export const expect = baseExpect.extend(matchers) as unknown as Expect<Matchers>;

/** One for the worker, since a context that a `beforeAll` has made outlives that hook. It keeps no process alive. */
let browserProxy: BrowserProxy | undefined;

/**
 * Playwright's `test` with a `webMock` fixture.
 * @example test('lists orders', async ({ page, webMock }) => { … })
 */
export const test = base.extend<Fixtures>({
  webMockOptions: [{}, { option: true }],
  webMock: [
    async ({ webMockOptions, baseURL }, use, info) => {
      const webMock = new WebMock(webMockOptions);
      webMock[SET_TEST](runningTest(info));
      const leave = joinRun(webMock[NETWORK], (browserProxy ??= new BrowserProxy()), baseURL);
      await webMock.start();
      await use(webMock);
      await webMock[LET_FINISH]();
      leave();
      await finish(webMock, info);
    },
    { auto: true },
  ],
  proxy: async ({ proxy }, use) => {
    if (proxy)
      throw new Error("webmocks is the proxy of each test's browser, so the option proxy cannot be set too.");
    await use({ server: (browserProxy ??= new BrowserProxy()).url });
  },
  // No browser knows the authority that signs for the intercepted origins.
  // eslint-disable-next-line no-empty-pattern
  ignoreHTTPSErrors: ({}, use) => use(true),
});

function runningTest(info: TestInfo): RunningTest {
  return {
    adviceOnOrigins: "For the app's calls, list the origin in appEnv({ intercept }).",
    hasFailed: () => info.status !== 'passed',
    wasSkipped: () => info.status === 'skipped',
    // Playwright refuses two tests of one name, but runs each test once for each project.
    identify: () => ({
      file: info.file,
      names: [info.project.name, ...info.titlePath.slice(1)].filter(Boolean),
      namesakesBefore: 0,
    }),
  };
}

async function finish(webMock: WebMock, info: TestInfo): Promise<void> {
  const [stopped] = await Promise.allSettled([webMock.stop()]);
  const failures: unknown[] = stopped.status === 'rejected' ? [stopped.reason] : [];
  if (failures.length === 0 && info.status === info.expectedStatus) return webMock[PRINT_UNMATCHED]();
  const unmatched = unmatchedBeside(takeUnmatched(webMock), failures);
  const reports = [...failures, unmatched ?? []].flat().map(messageOf);
  if (reports.length > 0)
    await info.attach('webmocks reports', { body: reports.join('\n\n'), contentType: 'text/plain' });
  await info.attach('webmocks history', {
    body: JSON.stringify(webMock.history.map(summaryOf), null, 2),
    contentType: 'application/json',
  });
  if (stopped.status === 'rejected') throw stopped.reason;
}

/** As `JSON.stringify` shows a request, which is without its credentials. */
function summaryOf(request: WebMockRequest): object {
  return {
    url: request.url,
    ...(JSON.parse(JSON.stringify(request)) as object),
    stub: request.stub?.toString(),
  };
}
