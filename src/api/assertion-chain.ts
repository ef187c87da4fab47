import type { Condition } from '../matching/condition.js';
import { PatternBuilder } from '../matching/pattern-builder.js';
import type { RequestPattern } from '../matching/request-pattern.js';
import {
  refuseExtra,
  requireDuration,
  requireInteger,
  requireOptions,
  wrongArgument,
} from '../platform/arguments.js';
import { type Callable, CallSite } from '../platform/call-site.js';
import { clip } from '../platform/clip.js';
import { ignore } from '../platform/kinds.js';
import type { Bounds } from '../reporting/assertion-report.js';
import { describePattern } from '../reporting/describe.js';
import type { WebMockRequest } from '../request/web-mock-request.js';
import { failure } from '../verification/failure.js';
import { type Verdict, VERDICT } from '../verification/runner-keys.js';
import { judgeMatches } from '../verification/verdict.js';
import type { LooseEnd, Verifier } from '../verification/verifier.js';
import { declareBounds, NONE, ONE, SOME, type Times } from '../verification/bounds.js';
import type { Core } from '../dispatch/core.js';
import { refuseContradictions } from '../assertions/contradictions.js';
import { Matches } from '../assertions/matches.js';
import { finisher, unfinished } from '../assertions/unfinished.js';
import { countWithin } from '../assertions/within.js';

const NO_ARGUMENT = 'For a count use wasRequestedTimes, and for a timeout wasRequestedWithin.';

/** A request pattern to assert on. It is immutable, so it can be reused, and it must be finished with a `was…` call. */
export class AssertionChain extends PatternBuilder<AssertionChain> {
  readonly #pattern: RequestPattern;
  readonly #core: Core;
  readonly #open: LooseEnd;

  /** @internal */
  constructor(pattern: RequestPattern, core: Core, site: CallSite) {
    super();
    this.#pattern = pattern;
    this.#core = core;
    this.#open = unfinished(
      site,
      () =>
        `${clip(describePattern(pattern), 300)} checks nothing. End it with wasRequested() or another was… call.`,
    );
    core.verifier.looseEnds.add(this.#open);
  }

  /**
   * The patterns of chains that are passed to an assertion of `core`.
   * @internal
   */
  static patternsOf(call: string, chains: readonly unknown[], core: Core): RequestPattern[] {
    for (const chain of chains.flat()) if (chain instanceof AssertionChain) chain.#use();
    return chains.map((chain) => {
      if (!(chain instanceof AssertionChain)) {
        throw wrongArgument(
          `${call}: each argument`,
          "a chain with no was… call, such as webMock.assert.get('/a')",
          chain,
        );
      }
      if (chain.#core !== core) throw new TypeError(`${call}: a chain belongs to another WebMock.`);
      return chain.#pattern;
    });
  }

  /** At least one request matches. Returns the last that does. */
  get wasRequested(): () => WebMockRequest {
    return finisher('wasRequested', this.#use(), (callee, ...extra: unknown[]) => {
      refuseExtra('wasRequested', extra, NO_ARGUMENT);
      return this.#check(SOME, callee).last();
    });
  }

  /** Exactly one request matches. Returns it. */
  get wasRequestedOnce(): () => WebMockRequest {
    return finisher('wasRequestedOnce', this.#use(), (callee, ...extra: unknown[]) => {
      refuseExtra('wasRequestedOnce', extra, NO_ARGUMENT);
      return this.#check(ONE, callee).last();
    });
  }

  /** No request matches. */
  get wasNotRequested(): () => void {
    return finisher('wasNotRequested', this.#use(), (callee, ...extra: unknown[]) => {
      refuseExtra('wasNotRequested', extra, 'To watch for some time, use wasNotRequestedWithin.');
      this.#check(NONE, callee);
    });
  }

  /**
   * So many requests match. Returns them.
   * @example .wasRequestedTimes({ atLeast: 2, atMost: 4 })
   */
  get wasRequestedTimes(): (times: Times) => WebMockRequest[] {
    return finisher('wasRequestedTimes', this.#use(), (callee, times: Times, ...extra: unknown[]) => {
      refuseExtra('wasRequestedTimes', extra, 'For a range, pass { atLeast, atMost }.');
      return this.#check(declareBounds('wasRequestedTimes', times), callee).all();
    });
  }

  /**
   * A matching request, or `atLeast` so many, has come or comes in time. Resolves with the last, on its arrival.
   * @example await webMock.assert.post('/hook').wasRequestedWithin(1000)
   */
  get wasRequestedWithin(): (ms: number, options?: { atLeast?: number }) => Promise<WebMockRequest> {
    return finisher(
      'wasRequestedWithin',
      this.#use(),
      (callee, ms: number, options: object = {}, ...extra: unknown[]) => {
        refuseExtra('wasRequestedWithin', extra);
        requireDuration('wasRequestedWithin: the timeout', ms);
        const given = requireOptions('wasRequestedWithin: the options', options, ['atLeast']);
        const atLeast =
          'atLeast' in given ? requireInteger('wasRequestedWithin: atLeast', given.atLeast, 1) : 1;
        return countWithin(this.#pattern, { atLeast, atMost: Infinity }, ms, callee, this.#core, (found) =>
          found.last(),
        );
      },
    );
  }

  /** No matching request has come, and none comes in this time. */
  get wasNotRequestedWithin(): (ms: number) => Promise<void> {
    return finisher('wasNotRequestedWithin', this.#use(), (callee, ms: number, ...extra: unknown[]) => {
      refuseExtra('wasNotRequestedWithin', extra);
      requireDuration('wasNotRequestedWithin: the time', ms);
      return countWithin(this.#pattern, NONE, ms, callee, this.#core, ignore);
    });
  }

  /** The pattern in words. */
  override toString(): string {
    return describePattern(this.#pattern);
  }

  /** @internal */
  [VERDICT](times: unknown): Verdict {
    this.#use();
    const bounds = declareBounds('toHaveBeenRequestedTimes', times);
    return judgeMatches(this.#pattern, this.#matches(), bounds, this.#core.state);
  }

  /** @internal */
  protected extend(declare: () => Condition | Condition[]): AssertionChain {
    this.#use();
    const added = [declare()].flat();
    refuseContradictions(this.#pattern.conditions, added);
    return new AssertionChain(
      this.#pattern.withConditions([...this.#pattern.conditions, ...added]),
      this.#core,
      new CallSite(this.extend, { skip: 1 }),
    );
  }

  /** Marks the chain as extended, finished or passed on. */
  #use(): Verifier {
    const { verifier } = this.#core;
    verifier.looseEnds.delete(this.#open);
    return verifier;
  }

  #matches(): Matches {
    return new Matches(this.#pattern).consider(this.#core.state.history.records);
  }

  #check(bounds: Bounds, callee: Callable): Matches {
    const matches = this.#matches();
    const verdict = judgeMatches(this.#pattern, matches, bounds, this.#core.state);
    if (!verdict.holds) throw failure(verdict.report(false), callee);
    return matches;
  }
}
