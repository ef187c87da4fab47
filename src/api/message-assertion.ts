import type { Assertion } from '../core/assertions/assertion.js';
import { finisher } from '../core/assertions/unfinished.js';
import { BodyPatternBuilder } from '../core/matching/body-pattern-builder.js';
import type { Condition } from '../core/matching/condition.js';
import { CallSite } from '../platform/call-site.js';
import type { Times } from '../core/verification/bounds.js';
import type { WebMockMessage } from '../features/websocket/index.js';

/** A pattern of WebSocket messages to assert on. It is immutable, and must be finished with a `was…` call. */
export class MessageAssertion extends BodyPatternBuilder<MessageAssertion, WebMockMessage> {
  readonly #link: Assertion<WebMockMessage>;

  /** @internal */
  constructor(link: Assertion<WebMockMessage>) {
    super();
    this.#link = link;
  }

  /** At least one message matches. Returns the last that does. */
  get wasReceived(): () => WebMockMessage {
    return finisher('wasReceived', this.#link.use(), this.#link.some.bind(this.#link));
  }

  /** No message matches. One that is still on its way is not seen: for that, use `wasNotReceivedWithin`. */
  get wasNotReceived(): () => void {
    return finisher('wasNotReceived', this.#link.use(), this.#link.none.bind(this.#link));
  }

  /** So many messages match. Returns them. */
  get wasReceivedTimes(): (times: Times) => WebMockMessage[] {
    return finisher('wasReceivedTimes', this.#link.use(), this.#link.times.bind(this.#link));
  }

  /** A matching message, or `atLeast` so many, has come or comes in time. Resolves with the last. */
  get wasReceivedWithin(): (ms: number, options?: { atLeast?: number }) => Promise<WebMockMessage> {
    return finisher('wasReceivedWithin', this.#link.use(), this.#link.someWithin.bind(this.#link));
  }

  /** No matching message has come, and none comes in this time. */
  get wasNotReceivedWithin(): (ms: number) => Promise<void> {
    return finisher('wasNotReceivedWithin', this.#link.use(), this.#link.noneWithin.bind(this.#link));
  }

  /** @internal */
  protected extend(declare: () => Condition | Condition[]): MessageAssertion {
    return new MessageAssertion(this.#link.extend(declare, new CallSite(this.extend, { skip: 1 })));
  }
}
