import type { Condition } from '../matching/condition.js';
import type { RequestPattern } from '../matching/request-pattern.js';
import { refuseExtra, requireDuration, requireInteger, requireOptions } from '../../platform/arguments.js';
import type { Callable, CallSite } from '../../platform/call-site.js';
import { clip } from '../../platform/clip.js';
import { ignore } from '../../platform/kinds.js';
import type { Bounds } from '../reporting/assertion-report.js';
import { describePattern } from '../reporting/describe.js';
import type { ServerState } from '../reporting/server-state.js';
import { declareBounds, NONE, ONE, SOME, type Times } from '../verification/bounds.js';
import { failure } from '../verification/failure.js';
import type { Verdict } from '../verification/runner-keys.js';
import { judge, tallyOfMatches } from '../verification/verdict.js';
import type { PendingCheck, Verifier } from '../verification/verifier.js';
import type { Waits } from '../verification/waits.js';
import { refuseContradictions } from './contradictions.js';
import { Matches } from './matches.js';
import { unfinished } from './unfinished.js';
import { countWithin } from './within.js';

/** Where an assertion looks, and where it reports. */
export interface Scope {
  readonly state: ServerState;
  readonly verifier: Verifier;
  readonly waits: Waits;
}

/**
 * One link of a chain, behind the fluent names. `Item` is how users see a record of the scope's history. The
 * `callee` of each finisher is the function that the user called.
 */
export class Assertion<Item> {
  readonly #open: PendingCheck;
  readonly pattern: RequestPattern;
  readonly scope: Scope;

  constructor(pattern: RequestPattern, scope: Scope, site: CallSite) {
    this.pattern = pattern;
    this.scope = scope;
    this.#open = unfinished(
      site,
      () =>
        `${clip(describePattern(pattern), 300)} checks nothing. End it with was${this.#verb}() or another was… call.`,
    );
    scope.verifier.pendingChecks.add(this.#open);
  }

  /** Marks the link as extended, finished or passed on. */
  use(): Verifier {
    const { verifier } = this.scope;
    verifier.pendingChecks.delete(this.#open);
    return verifier;
  }

  extend(declare: () => Condition | Condition[], site: CallSite): Assertion<Item> {
    this.use();
    const { pattern, scope } = this;
    const added = [declare()].flat();
    refuseContradictions(pattern.conditions, added);
    return new Assertion(pattern.withConditions([...pattern.conditions, ...added]), scope, site);
  }

  some(callee: Callable, ...extra: unknown[]): Item {
    this.#refuseCount('', extra);
    return this.#check(SOME, callee).last() as Item;
  }

  one(callee: Callable, ...extra: unknown[]): Item {
    this.#refuseCount('Once', extra);
    return this.#check(ONE, callee).last() as Item;
  }

  none(callee: Callable, ...extra: unknown[]): void {
    const call = `wasNot${this.#verb}`;
    refuseExtra(call, extra, `To watch for some time, use ${call}Within.`);
    this.#check(NONE, callee);
  }

  times(callee: Callable, times: Times, ...extra: unknown[]): Item[] {
    const call = `was${this.#verb}Times`;
    refuseExtra(call, extra, 'For a range, pass { atLeast, atMost }.');
    return this.#check(declareBounds(call, times), callee).all() as Item[];
  }

  someWithin(
    callee: Callable,
    ms: number,
    options: { atLeast?: number } = {},
    ...extra: unknown[]
  ): Promise<Item> {
    const call = `was${this.#verb}Within`;
    refuseExtra(call, extra);
    requireDuration(`${call}: the timeout`, ms);
    const given = requireOptions(`${call}: the options`, options, ['atLeast']);
    const atLeast = 'atLeast' in given ? requireInteger(`${call}: atLeast`, given.atLeast, 1) : 1;
    return countWithin(
      this.pattern,
      { atLeast, atMost: Infinity },
      ms,
      callee,
      this.scope,
      (found) => found.last() as Item,
    );
  }

  noneWithin(callee: Callable, ms: number, ...extra: unknown[]): Promise<void> {
    const call = `wasNot${this.#verb}Within`;
    refuseExtra(call, extra);
    requireDuration(`${call}: the time`, ms);
    return countWithin(this.pattern, NONE, ms, callee, this.scope, ignore);
  }

  /** For the runners' matchers. */
  verdict(times: unknown): Verdict {
    this.use();
    const bounds = declareBounds('toHaveBeenRequestedTimes', times);
    return this.#judge(this.#matches(), bounds);
  }

  get #verb(): string {
    return this.scope.state.terms.Verb;
  }

  #refuseCount(suffix: string, extra: readonly unknown[]): void {
    const call = `was${this.#verb}`;
    refuseExtra(call + suffix, extra, `For a count use ${call}Times, and for a timeout ${call}Within.`);
  }

  #matches(): Matches {
    return new Matches(this.pattern).consider(this.scope.state.history.records);
  }

  #judge(matches: Matches, bounds: Bounds): Verdict {
    return judge(tallyOfMatches(this.pattern, matches, this.scope.state), bounds, this.scope);
  }

  #check(bounds: Bounds, callee: Callable): Matches {
    const matches = this.#matches();
    const verdict = this.#judge(matches, bounds);
    if (!verdict.holds) throw failure(verdict.report(false), callee);
    verdict.accept(false, callee);
    return matches;
  }
}
