import type { RequestPattern } from '../matching/request-pattern.js';
import type { Callable } from '../../platform/call-site.js';
import { type Bounds, describeBounds } from '../reporting/assertion-report.js';
import { describeTarget } from '../reporting/describe.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { judgeMatches } from '../verification/verdict.js';
import type { Wait, Waits } from '../verification/waits.js';
import type { ServerState } from '../reporting/server-state.js';
import { Matches } from './matches.js';

/** Watches the history until the count is settled: enough have come, too many have, or the time is up. */
export function countWithin<T>(
  pattern: RequestPattern,
  bounds: Bounds,
  ms: number,
  callee: Callable,
  { state, waits }: { state: ServerState; waits: Waits },
  result: (matches: Matches) => T,
): Promise<T> {
  const { history } = state;
  const matches = new Matches(pattern);
  // What is dropped from now on has been seen.
  const unseen = history.dropped;
  const when = ` within ${ms} ms`;

  const settle = (wait: Wait<T>): void => {
    const verdict = judgeMatches(pattern, matches, bounds, state, unseen, when);
    if (verdict.holds) wait.resolve(result(matches));
    else wait.fail(verdict.report(false));
  };
  const wait = waits.begin(
    () => `the wait for ${describeTarget(pattern)} ${describeBounds(bounds, state)}${when}`,
    callee,
    ms,
    settle,
  );

  const consider = (requests: readonly RequestRecord[]): void => {
    try {
      const { length } = matches.consider(requests).records;
      if (
        bounds.atMost === Infinity
          ? length >= bounds.atLeast
          : length + matches.doubts.length + unseen > bounds.atMost
      )
        settle(wait);
    } catch (error) {
      wait.reject(error);
    }
  };
  const watcher = (request: RequestRecord): void => consider([request]);
  history.watchers.add(watcher);
  wait.onEnd(() => history.watchers.delete(watcher));
  consider(history.records);
  return wait.promise;
}
