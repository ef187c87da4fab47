import type { RequestPattern } from '../matching/request-pattern.js';
import type { Callable } from '../../platform/call-site.js';
import { now } from '../../platform/timers.js';
import { type Bounds, describeBounds } from '../reporting/assertion-report.js';
import { describeRequest, describeTarget } from '../reporting/describe.js';
import { assemble, some } from '../reporting/text.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { undecidedReport } from '../verification/open-verdict.js';
import { tallyOfMatches, unrecordedSoFar, weigh } from '../verification/verdict.js';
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
  const claim = (): string => `${describeTarget(pattern)} ${describeBounds(bounds, state)}${when}`;
  const hasUpperBound = bounds.atMost < Infinity;
  const due = now() + ms;
  // Of a client in another process, it is only known that its request was there to be read at the deadline.
  const isInTime = ({ begunAt = due }: RequestRecord): boolean => begunAt <= due;

  const lateNote = (): string => {
    const late = state.history.records.filter((request) => !isInTime(request));
    return late.length === 0
      ? ''
      : `\n\n${assemble([`Begun after the deadline, and so not counted: ${some(late, 3, describeRequest)}.`])}`;
  };
  const settle = (wait: Wait<T>): void => {
    const uploading = state.uploading().filter((request) => isInTime(request) && pattern.mayMatch(request));
    const tally = tallyOfMatches(pattern, matches, state, unseen);
    const verdict = weigh(tally, { uploading, onTheirWay: 0 }, bounds, state, when);
    if (!verdict.holds) return wait.fail(verdict.report(false) + lateNote());
    const coming = hasUpperBound
      ? unrecordedSoFar(state, pattern).filter(({ outline }) => isInTime(outline))
      : [];
    if (coming.length > 0) wait.fail(undecidedReport(claim(), coming, 'the end of the wait'));
    else wait.resolve(result(matches));
  };
  const wait = waits.begin(() => `the wait for ${claim()}`, callee, ms, settle);

  const consider = (requests: readonly RequestRecord[]): void => {
    try {
      const { length } = matches.consider(requests.filter(isInTime)).records;
      const isSettled = hasUpperBound
        ? length + matches.doubts.length + unseen > bounds.atMost
        : length >= bounds.atLeast;
      if (isSettled) settle(wait);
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
