import type { RequestPattern } from '../matching/request-pattern.js';
import { type Bounds, countReport, describeBounds, doubtReport } from '../reporting/assertion-report.js';
import { describeTarget } from '../reporting/describe.js';
import type { Scene, StubFacts } from '../reporting/scene.js';
import { describeStub, stubCountReport } from '../reporting/stub-report.js';
import { count } from '../reporting/text.js';
import type { RequestRecord } from '../request/request-record.js';
import type { Verdict } from './verdict-key.js';

export function judgeMatches(
  pattern: RequestPattern,
  matches: readonly RequestRecord[],
  bounds: Bounds,
  scene: Scene,
  dropped = scene.history.dropped,
  when = '',
): Verdict {
  return judge(describeTarget(pattern), pattern, matches.length, dropped, bounds, scene, (wish, tooFew) =>
    countReport(pattern, wish + when, matches, tooFew, scene),
  );
}

export function judgeStub(stub: StubFacts, bounds: Bounds, scene: Scene): Verdict {
  const { history } = scene;
  const answered = history.answeredBy(stub.handle).length + (history.droppedByStub.get(stub.handle) ?? 0);
  return judge(
    `the stub ${describeTarget(stub.pattern)}`,
    stub.pattern,
    answered,
    0,
    bounds,
    scene,
    (wish, tooFew) => {
      const headline = `Expected the stub ${describeStub(stub)}, ${wish}, but it answered ${count(answered, 'request')}.`;
      return stubCountReport(headline, stub, tooFew, scene);
    },
  );
}

// The true count lies between what is known and that plus every request out of sight.
function judge(
  subject: string,
  pattern: RequestPattern,
  known: number,
  dropped: number,
  bounds: Bounds,
  scene: Scene,
  report: (wish: string, tooFew: boolean) => string,
): Verdict {
  const uploading = scene.uploading().filter((request) => pattern.mayMatch(request));
  const most = known + uploading.length + dropped;
  const inside = known >= bounds.atLeast && most <= bounds.atMost;
  const outside = known > bounds.atMost || most < bounds.atLeast;
  const knownInside = known >= bounds.atLeast && known <= bounds.atMost;
  return {
    holds: inside ? true : outside ? false : undefined,
    report(negated) {
      const wish = describeBounds(bounds, negated);
      if (knownInside !== negated) return doubtReport(subject, wish, uploading, dropped);
      return report(wish, negated ? known === 0 : known < bounds.atLeast);
    },
  };
}
