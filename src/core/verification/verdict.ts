import type { RequestPattern } from '../matching/request-pattern.js';
import {
  type Bounds,
  countReport,
  describeBounds,
  type Doubt,
  doubtReport,
  type Unknowns,
} from '../reporting/assertion-report.js';
import { describeTarget } from '../reporting/describe.js';
import type { ServerState, StubFacts } from '../reporting/server-state.js';
import { describeStub, stubCountReport } from '../reporting/stub-report.js';
import { count } from '../reporting/text.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { Verdict } from './runner-keys.js';

export function judgeMatches(
  pattern: RequestPattern,
  { records: matches, doubts }: { records: readonly RequestRecord[]; doubts: readonly Doubt[] },
  bounds: Bounds,
  state: ServerState,
  dropped = state.history.dropped,
  when = '',
): Verdict {
  return judge(
    () => describeTarget(pattern),
    pattern,
    matches.length,
    { dropped, doubts },
    bounds,
    state,
    (wish, tooFew) => countReport(pattern, wish + when, matches, tooFew, state),
  );
}

export function judgeStub(stub: StubFacts, bounds: Bounds, state: ServerState): Verdict {
  const { history } = state;
  const answered = history.answeredBy(stub.handle).length + (history.droppedByStub.get(stub.handle) ?? 0);
  return judge(
    () => `the stub ${describeTarget(stub.pattern)}`,
    stub.pattern,
    answered,
    { dropped: 0, doubts: doubtsAbout(stub, state) },
    bounds,
    state,
    (wish, tooFew) => {
      const headline = `Expected the stub ${describeStub(stub)}, ${wish}, but it answered ${count(answered, state.terms.noun)}.`;
      return stubCountReport(headline, stub, tooFew, state);
    },
  );
}

/** The requests that a stub might have answered, had they been readable. */
function doubtsAbout({ handle, pattern }: StubFacts, { history }: ServerState): Doubt[] {
  return pattern.unitsOf(history.records).flatMap((request) => {
    const cause = request.stub === handle ? undefined : pattern.doubtAbout(request);
    return cause === undefined ? [] : { request, cause };
  });
}

// The true count lies between what is known and that plus every request out of sight.
function judge(
  subject: () => string,
  pattern: RequestPattern,
  known: number,
  { dropped, doubts }: Omit<Unknowns, 'uploading'>,
  bounds: Bounds,
  state: ServerState,
  report: (wish: string, tooFew: boolean) => string,
): Verdict {
  const uploading = state.uploading().filter((request) => pattern.mayMatch(request));
  const most = known + uploading.length + dropped + doubts.length;
  const inside = known >= bounds.atLeast && most <= bounds.atMost;
  const outside = known > bounds.atMost || most < bounds.atLeast;
  const knownInside = known >= bounds.atLeast && known <= bounds.atMost;
  return {
    holds: inside || outside ? inside : undefined,
    report(negated) {
      const wish = describeBounds(bounds, state, negated);
      if (knownInside !== negated) return doubtReport(subject(), wish, { uploading, dropped, doubts }, state);
      return report(wish, negated ? known === 0 : known < bounds.atLeast);
    },
  };
}
