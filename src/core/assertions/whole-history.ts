import { answeredParts } from '../history/history.js';
import type { RequestPattern } from '../matching/request-pattern.js';
import { doubtReport, orderReport } from '../reporting/assertion-report.js';
import { describeRequest } from '../reporting/describe.js';
import type { ServerState, StubFacts } from '../reporting/server-state.js';
import { unmatchedReport, unusedStubReport } from '../reporting/stub-report.js';
import { combine, count } from '../reporting/text.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { Callable } from '../../platform/call-site.js';
import { type Latecomers, OpenVerdict, type Rejudged } from '../verification/open-verdict.js';
import { noteAsKnown } from '../verification/unmatched-reports.js';
import { unusedStubs } from '../verification/unused-stubs.js';
import { strangersUploading, unrecordedSoFar } from '../verification/verdict.js';
import { Matches } from './matches.js';

// Each check gives the report of a failure, or nothing.

const MAX_EXPLAINED = 10;

export function checkOrder(patterns: readonly RequestPattern[], state: ServerState): string | undefined {
  const found: RequestRecord[] = [];
  for (const pattern of patterns) {
    const { records } = new Matches(pattern).consider(state.history.records);
    const last = found.at(-1);
    const next = records.find((it) => !last || (it.number - last.number || it.position - last.position) > 0);
    if (!next) return orderReport(patterns, found, records, state);
    found.push(next);
  }
  return undefined;
}

export function checkStubsUsed(state: ServerState, among?: Iterable<StubFacts>): string | undefined {
  const unused = unusedStubs(state, among);
  if (unused.length === 0) return undefined;
  const reports = unused.slice(0, MAX_EXPLAINED).map((it) => unusedStubReport(it.stub, it.state));
  return combine(reports, unused.length, `Expected every stub to be used, but ${unused.length} were not.`);
}

export function checkNoneUnmatched(state: ServerState): string | undefined {
  const { answered, droppedUnmatched } = state.history;
  const unmatched = answered.filter((request) => request.unmatched);
  const total = unmatched.length + droppedUnmatched;
  if (total === 0) {
    const undecided = answered.find(({ deciding }) => deciding !== undefined);
    if (undecided) {
      return `Expected every request to match a stub, but that cannot be known: a handler is still at work on ${describeRequest(undecided)}. Await webMock.idle() first.`;
    }
    const uploading = strangersUploading(state);
    return uploading.length === 0
      ? undefined
      : doubtReport('every request', 'to match a stub', { uploading, dropped: 0, doubts: [] }, state);
  }
  return unmatchedRequestsReport(unmatched, total, state);
}

/** What `noUnmatchedRequests()` has yet to hear of, if a request is on its way. */
export function noneUnmatchedLater(state: ServerState, callee: Callable): OpenVerdict | undefined {
  const awaited = unrecordedSoFar(state);
  if (awaited.length === 0) return undefined;
  const rejudge = ({ arrived, unknown }: Latecomers): Rejudged => {
    const unmatched = answeredParts(arrived).filter((request) => request.unmatched);
    const passes = unmatched.length === 0;
    return {
      passes: passes && unknown > 0 ? undefined : passes,
      claim: () => 'every request to match a stub',
      report: () => unmatchedRequestsReport(unmatched, unmatched.length, state),
    };
  };
  return new OpenVerdict(awaited, rejudge, callee);
}

function unmatchedRequestsReport(
  unmatched: readonly RequestRecord[],
  total: number,
  state: ServerState,
): string {
  unmatched.forEach(noteAsKnown);
  const headline = `Expected every request to match a stub, but ${count(total, 'request')} did not.`;
  if (unmatched.length === 0) return `${headline} maxHistory has dropped the details.`;
  const reports = unmatched.slice(0, MAX_EXPLAINED).map((request) => unmatchedReport(request, state));
  return total === 1 ? `${headline}\n\n${reports[0]}` : combine(reports, total, headline);
}
