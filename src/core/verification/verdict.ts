import type { RequestRecord } from '../../http/request/request-record.js';
import type { Callable } from '../../platform/call-site.js';
import { answeredParts } from '../history/history.js';
import type { RequestPattern } from '../matching/request-pattern.js';
import {
  type Bounds,
  countReport,
  describeBounds,
  type Doubt,
  doubtReport,
} from '../reporting/assertion-report.js';
import { describeTarget } from '../reporting/describe.js';
import type { BegunRequest, ServerState, StubFacts } from '../reporting/server-state.js';
import { describeStub, stubCountReport } from '../reporting/stub-report.js';
import { count } from '../reporting/text.js';
import { OpenVerdict } from './open-verdict.js';
import type { Verdict } from './runner-keys.js';
import { unownedMatches, unownedReport } from './unowned.js';
import type { Verifier } from './verifier.js';

/** What is known of the requests that an assertion counts. */
export interface Tally {
  readonly pattern: RequestPattern;
  readonly known: number;
  /** The requests that could not be read, and might count. */
  readonly doubts: readonly Doubt[];
  /** How many `maxHistory` has dropped that might count. */
  readonly dropped: number;
  /** What is counted, such as "the stub GET /a". */
  subject(): string;
  /** `wish` is such as "to be requested at least once". */
  report(wish: string, tooFew: boolean): string;
  /** The same tally with these requests counted too. */
  plus(requests: readonly RequestRecord[]): Tally;
}

export interface Matched {
  readonly records: readonly RequestRecord[];
  readonly doubts: readonly Doubt[];
  plus(requests: readonly RequestRecord[]): Matched;
}

/** Where an assertion looks, and where it reports what it learns later. */
interface Scope {
  readonly state: ServerState;
  readonly verifier: Verifier;
}

/** The requests outside the history that might count. */
export interface Unrecorded {
  readonly uploading: readonly RequestRecord[];
  readonly onTheirWay: number;
}

export function tallyOfMatches(
  pattern: RequestPattern,
  matches: Matched,
  state: ServerState,
  dropped = state.history.dropped,
): Tally {
  return {
    pattern,
    known: matches.records.length,
    doubts: matches.doubts,
    dropped,
    subject: () => describeTarget(pattern),
    report: (wish, tooFew) => countReport(pattern, wish, matches.records, tooFew, state),
    plus: (requests) => tallyOfMatches(pattern, matches.plus(requests), state, dropped),
  };
}

export function judgeStub(stub: StubFacts, bounds: Bounds, scope: Scope): Verdict {
  const { state } = scope;
  const { handle, pattern } = stub;
  const tallyFrom = (known: number, doubts: readonly Doubt[]): Tally => ({
    pattern,
    known,
    doubts,
    dropped: 0,
    subject: () => `the stub ${describeTarget(pattern)}`,
    report(wish, tooFew) {
      const headline = `Expected the stub ${describeStub(stub)}, ${wish}, but it answered ${count(known, state.terms.noun)}.`;
      return stubCountReport(headline, stub, tooFew, state);
    },
    plus(requests) {
      const answered = answeredParts(requests).filter((it) => it.stub === handle);
      return tallyFrom(known + answered.length, [...doubts, ...doubtsAbout(stub, requests)]);
    },
  });
  const { records, droppedByStub } = state.history;
  return judge(tallyFrom(droppedByStub.get(handle) ?? 0, []).plus(records), bounds, scope);
}

/** The verdict of this moment. Whoever accepts it has it answer for the requests that are on their way, too. */
export function judge(tally: Tally, bounds: Bounds, { state, verifier }: Scope): Verdict {
  const uploading = strangersUploading(state).filter((request) => tally.pattern.mayMatch(request));
  const { holds, report } = weigh(tally, { uploading, onTheirWay: 0 }, bounds, state);
  const accept = (negated: boolean, callee: Callable): void => {
    const canBeBroken = negated ? tally.known < bounds.atLeast : bounds.atMost < Infinity;
    const awaited = canBeBroken ? unrecordedSoFar(state, tally.pattern) : [];
    if (awaited.length === 0) return;
    const open = new OpenVerdict(
      awaited,
      ({ arrived, unknown }) => {
        const later = weigh(tally.plus(arrived), { uploading, onTheirWay: unknown }, bounds, state);
        return {
          passes: later.holds === undefined ? undefined : later.holds !== negated,
          claim: () => `${tally.subject()} ${describeBounds(bounds, state, negated)}`,
          report: () => later.report(negated),
        };
      },
      callee,
    );
    verifier.lateChecks.add(open);
  };
  return { holds, report, accept };
}

/** The requests that clients of this thread have begun, and that are not in the history. With a pattern, those that may match it. */
export function unrecordedSoFar(state: ServerState, pattern?: RequestPattern): BegunRequest[] {
  const uploads = state
    .uploading()
    .filter((request) => request.begunAt !== undefined && (pattern?.mayMatch(request) ?? true))
    .map((request): BegunRequest => ({ outline: request, arrived: () => request, isOnItsWay: () => false }));
  const fits = ({ outline }: BegunRequest): boolean =>
    !pattern || pattern.judge(outline, false) !== undefined;
  return [...uploads, ...state.onTheirWay().filter(fits)];
}

/** The uploads of clients that are not followed, such as another process. Nothing says that they will ever end. */
export function strangersUploading(state: ServerState): RequestRecord[] {
  return state.uploading().filter(({ begunAt }) => begunAt === undefined);
}

/** The true count lies between what is known and that plus every request out of sight. `when` ends the wish in a report. */
export function weigh(
  tally: Tally,
  { uploading, onTheirWay }: Unrecorded,
  bounds: Bounds,
  state: ServerState,
  when = '',
): Omit<Verdict, 'accept'> {
  const { known, doubts, dropped } = tally;
  const unowned = known === 0 ? unownedMatches(tally.pattern, bounds, state) : [];
  const most = known + uploading.length + onTheirWay + dropped + doubts.length + unowned.length;
  const inside = known >= bounds.atLeast && most <= bounds.atMost;
  const outside = known > bounds.atMost || most < bounds.atLeast;
  const knownInside = known >= bounds.atLeast && known <= bounds.atMost;
  return {
    holds: inside || outside ? inside : undefined,
    report(negated) {
      const wish = describeBounds(bounds, state, negated);
      if (knownInside !== negated && unowned.length > 0)
        return unownedReport(tally.subject(), wish + when, unowned, state);
      if (knownInside !== negated)
        return doubtReport(tally.subject(), wish, { uploading, dropped, doubts }, state);
      return tally.report(wish + when, negated ? known === 0 : known < bounds.atLeast);
    },
  };
}

/** Those of the requests that a stub might have answered, had they been readable. */
function doubtsAbout({ handle, pattern }: StubFacts, requests: readonly RequestRecord[]): Doubt[] {
  return pattern.unitsOf(requests).flatMap((request) => {
    const cause = request.stub === handle ? undefined : pattern.doubtAbout(request);
    return cause === undefined ? [] : { request, cause };
  });
}
