import type { Assertion, Scope } from '../core/assertions/assertion.js';
import { finisher } from '../core/assertions/unfinished.js';
import type { Condition } from '../core/matching/condition.js';
import type { RequestPattern } from '../core/matching/request-pattern.js';
import { wrongArgument } from '../platform/arguments.js';
import { CallSite } from '../platform/call-site.js';
import { describePattern } from '../core/reporting/describe.js';
import type { WebMockRequest } from '../http/request/web-mock-request.js';
import type { Times } from '../core/verification/bounds.js';
import { type Verdict, VERDICT } from '../core/verification/runner-keys.js';
import { RequestPatternBuilder } from './request-pattern-builder.js';

/** A request pattern to assert on. It is immutable, so it can be reused, and it must be finished with a `was…` call. */
export class AssertionChain extends RequestPatternBuilder<AssertionChain> {
  readonly #link: Assertion<WebMockRequest>;

  /** @internal */
  constructor(link: Assertion<WebMockRequest>) {
    super();
    this.#link = link;
  }

  /**
   * The patterns of chains that are passed to an assertion in `scope`.
   * @internal
   */
  static patternsOf(call: string, chains: readonly unknown[], scope: Scope): RequestPattern[] {
    for (const chain of chains.flat()) if (chain instanceof AssertionChain) chain.#link.use();
    return chains.map((chain) => {
      if (!(chain instanceof AssertionChain)) {
        throw wrongArgument(
          `${call}: each argument`,
          "a chain with no was… call, such as webMock.assert.get('/a')",
          chain,
        );
      }
      if (chain.#link.scope !== scope) throw new TypeError(`${call}: a chain belongs to another WebMock.`);
      return chain.#link.pattern;
    });
  }

  /** At least one request matches. Returns the last that does. */
  get wasRequested(): () => WebMockRequest {
    return finisher('wasRequested', this.#link.use(), this.#link.some.bind(this.#link));
  }

  /** Exactly one request matches. Returns it. */
  get wasRequestedOnce(): () => WebMockRequest {
    return finisher('wasRequestedOnce', this.#link.use(), this.#link.one.bind(this.#link));
  }

  /**
   * No request matches. If one that a client has already begun turns out to match, `verify()` fails. A client may begin its
   * request only some promises after its call, as axios does, so `await webMock.idle()` first if that call is not awaited.
   */
  get wasNotRequested(): () => void {
    return finisher('wasNotRequested', this.#link.use(), this.#link.none.bind(this.#link));
  }

  /**
   * So many requests match. Returns them.
   * @example .wasRequestedTimes({ atLeast: 2, atMost: 4 })
   */
  get wasRequestedTimes(): (times: Times) => WebMockRequest[] {
    return finisher('wasRequestedTimes', this.#link.use(), this.#link.times.bind(this.#link));
  }

  /**
   * A matching request, or `atLeast` so many, has come or comes in time. Resolves with the last, on its arrival.
   * @example await webMock.assert.post('/hook').wasRequestedWithin(1000)
   */
  get wasRequestedWithin(): (ms: number, options?: { atLeast?: number }) => Promise<WebMockRequest> {
    return finisher('wasRequestedWithin', this.#link.use(), this.#link.someWithin.bind(this.#link));
  }

  /** No matching request has come, and none comes in this time. */
  get wasNotRequestedWithin(): (ms: number) => Promise<void> {
    return finisher('wasNotRequestedWithin', this.#link.use(), this.#link.noneWithin.bind(this.#link));
  }

  /** The pattern in words. */
  override toString(): string {
    return describePattern(this.#link.pattern);
  }

  /** @internal */
  [VERDICT](times: unknown): Verdict {
    return this.#link.verdict(times);
  }

  /** @internal */
  protected extend(declare: () => Condition | Condition[]): AssertionChain {
    return new AssertionChain(this.#link.extend(declare, new CallSite(this.extend, { skip: 1 })));
  }
}
