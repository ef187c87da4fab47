import { WebMock } from 'webmocks';
import { NETWORK } from '../core/verification/runner-keys.js';
import { declareApp, OUTSIDE_TESTS_IS_SYNCHRONOUS, type ServeOutsideTests } from '../network/apps/app-env.js';
import { newId } from '../network/apps/run-folder.js';
import type { BlockOptions } from '../network/intercept/allow-list.js';
import { refuseExtra } from '../platform/arguments.js';
import { ignore, isThenable, messageOf } from '../platform/kinds.js';

export interface AppOptions {
  /** The origins whose calls go to the test that has caused them. */
  intercept: readonly (string | { readonly href: string })[];
  /** Refuses the app's other connections, as `webMock.blockNetwork` does. */
  blockNetwork?: boolean | BlockOptions;
  /**
   * Gives every call that the app makes while a test runs to that test. Choose it if the app calls out from a queue, a
   * timer or the callback of a pooled connection. It needs `workers: 1`.
   */
  serial?: boolean;
  /**
   * Declares stubs for the calls that no running test owns, such as those at start-up. It runs once, before the app starts.
   * @example outsideTests: (webMock) => webMock.stubRequest('GET', '/flags').toRespond().withJSON({})
   */
  outsideTests?: (webMock: WebMock) => unknown;
}

/** The server lasts for the whole run, and its history only serves the reports of unmatched calls. */
const MAX_HISTORY = 100;

/**
 * Environment variables for a Node app server. Its calls to these origins then reach the `webMock` of the test that caused them.
 * @example webServer: { command: 'npm start', port: 3000, env: appEnv({ intercept: ['https://api.example.test'] }) }
 */
export function appEnv(options: AppOptions, ...none: []): Record<string, string> {
  refuseExtra('appEnv', none);
  return declareApp(options, serveOutsideTests);
}

const serveOutsideTests: ServeOutsideTests = (declare, origins) => {
  const webMock = new WebMock({ maxHistory: MAX_HISTORY });
  if (origins.length > 0) webMock.intercept(...origins);
  const result = declare(webMock);
  if (isThenable(result)) {
    result.then(ignore, ignore);
    throw new TypeError(OUTSIDE_TESTS_IS_SYNCHRONOUS);
  }
  webMock.on('response', () => printProblems(webMock));
  const key = newId();
  return { key, port: webMock[NETWORK].openEntrance(key).port };
};

/** No test verifies this server, so an error in one of its responders would otherwise be seen only by the app. */
function printProblems(webMock: WebMock): void {
  try {
    webMock.verify();
  } catch (error) {
    process.stderr.write(`webmocks, in outsideTests: ${messageOf(error)}\n`);
  }
}
