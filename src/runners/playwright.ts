import { test as base, expect as baseExpect, type Expect, type TestInfo } from '@playwright/test';
import { WebMock, type WebMockOptions, type WebMockRequest } from 'webmocks';
import { BrowserProxy } from '../network/apps/browser-proxy.js';
import { folderOfRun } from '../network/apps/current-run.js';
import { joinRun } from '../network/apps/join-run.js';
import { blockOutsideTests } from '../network/apps/listed-origins.js';
import { UNOWNED_HEADLINE, UnownedLog } from '../network/apps/unowned-log.js';
import { assemble } from '../core/reporting/text.js';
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
import { checkRun } from './playwright-config.js';
import { proxyEveryContext, refuseOtherProxy } from './playwright-contexts.js';
import { requireVersion } from './require-version.js';
import { takeUnmatched, unmatchedBeside } from './unmatched.js';

export { appEnv } from './playwright-app-env.js';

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

function proxyOfWorker(): BrowserProxy {
  return (browserProxy ??= new BrowserProxy());
}

/**
 * Playwright's `test` with a `webMock` fixture.
 * @example test('lists orders', async ({ page, webMock }) => { … })
 */
export const test = base.extend<Fixtures>({
  // Every browser, context and fixture that could make a request is set up after this one.
  playwright: [
    async ({ playwright }, use, { config }) => {
      const folder = folderOfRun();
      if (folder) checkRun(config, folder);
      const listed = folder?.listedOrigins() ?? [];
      if (listed.length > 0) {
        new WebMock()[NETWORK].addBlock(blockOutsideTests(listed));
        proxyEveryContext(playwright, proxyOfWorker());
      }
      await use(playwright);
    },
    { scope: 'worker' },
  ],
  webMockOptions: [{}, { option: true }],
  webMock: [
    async ({ webMockOptions, baseURL, proxy }, use, info) => {
      const folder = folderOfRun();
      // A `test.use({ proxy })` takes the place of the fixture below.
      if (folder) refuseOtherProxy(proxy, proxyOfWorker());
      const unowned = folder && new UnownedLog(folder);
      const webMock = new WebMock(webMockOptions);
      webMock[SET_TEST](runningTest(info, unowned));
      const leave = joinRun(webMock[NETWORK], proxyOfWorker(), baseURL);
      await webMock.start();
      await use(webMock);
      await webMock[LET_FINISH]();
      leave();
      await finish(webMock, info, unowned);
    },
    { auto: true },
  ],
  proxy: async ({ proxy }, use) => {
    refuseOtherProxy(proxy, proxyOfWorker());
    await use({ server: proxyOfWorker().url });
  },
  // No browser knows the authority that signs for the intercepted origins.
  // eslint-disable-next-line no-empty-pattern
  ignoreHTTPSErrors: ({}, use) => use(true),
});

function runningTest(info: TestInfo, unowned: UnownedLog | undefined): RunningTest {
  return {
    unowned,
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

async function finish(webMock: WebMock, info: TestInfo, log: UnownedLog | undefined): Promise<void> {
  const [stopped] = await Promise.allSettled([webMock.stop()]);
  const failures: unknown[] = stopped.status === 'rejected' ? [stopped.reason] : [];
  if (failures.length === 0 && info.status === info.expectedStatus) return webMock[PRINT_UNMATCHED]();
  const unmatched = unmatchedBeside(takeUnmatched(webMock), failures);
  const unowned = assemble(log?.describeAll() ?? []);
  const reports = [...failures, unmatched ?? [], unowned || []].flat().map(messageOf);
  if (reports.length > 0)
    await info.attach('webmocks reports', { body: reports.join('\n\n'), contentType: 'text/plain' });
  await info.attach('webmocks history', {
    body: JSON.stringify(webMock.history.map(summaryOf), null, 2),
    contentType: 'application/json',
  });
  if (stopped.status === 'rejected') throw stopped.reason;
  const isShown = info.errors.some(({ message }) => message?.includes(UNOWNED_HEADLINE));
  // A terminal shows only the start of an attachment.
  if (unowned && info.errors.length > 0 && !isShown)
    throw Object.assign(new Error(unowned), { stack: unowned });
}

/** As `JSON.stringify` shows a request, which is without its credentials. */
function summaryOf(request: WebMockRequest): object {
  return {
    url: request.url,
    ...(JSON.parse(JSON.stringify(request)) as object),
    stub: request.stub?.toString(),
  };
}
