import { features } from '#features';
import { BodyPatternBuilder } from '../core/matching/body-pattern-builder.js';
import type { Condition } from '../core/matching/condition.js';
import { refuseExtra, requireInteger } from '../platform/arguments.js';
import { ResponsePlan } from '../http/response/response-plan.js';
import { declarePriority } from '../core/stubs/rank.js';
import type { Action, StubEntry } from '../core/stubs/stub-entry.js';
import type { StubRegistry } from '../core/stubs/stub-registry.js';
import type { WebMockMessage, WebMockSocket } from '../features/websocket/index.js';

/** A stub for WebSocket messages. With no reply, it takes them in silence. */
export class MessageStub extends BodyPatternBuilder<MessageStub, WebMockMessage> {
  readonly #entry: StubEntry;
  readonly #stubs: StubRegistry;

  /** @internal */
  constructor(entry: StubEntry, stubs: StubRegistry) {
    super();
    this.#entry = entry;
    this.#stubs = stubs;
    this.#change(() => entry.steps.push({ plan: new ResponsePlan() }));
  }

  /** Sends each of these as a message: a string as text, bytes as binary, anything else as JSON. */
  toReply(...data: [first: unknown, ...more: unknown[]]): MessageStub {
    return this.#reply(features.websocket().fixedReply(data));
  }

  /**
   * Computes each reply. The callback sends on the socket, or returns a string, bytes or an object to be sent.
   * @example .toReplyWith((message, socket) => socket.send(message.text().toUpperCase()))
   */
  toReplyWith(
    callback: (message: WebMockMessage, socket: WebMockSocket) => unknown,
    ...none: []
  ): MessageStub {
    refuseExtra('toReplyWith', none);
    return this.#reply(features.websocket().computedReply(callback));
  }

  /** Among the stubs that match a message, a higher priority takes it. The default is 0. */
  withPriority(priority: number, ...none: []): MessageStub {
    return this.#change(() => (this.#entry.priority = declarePriority(priority, none)));
  }

  /** It takes one message, and is then used up. */
  once(...none: []): MessageStub {
    refuseExtra('once', none);
    return this.times(1);
  }

  /** It takes so many messages, and is then used up. */
  times(count: number, ...none: []): MessageStub {
    refuseExtra('times', none);
    requireInteger('times: the count', count, 1);
    const step = this.#entry.steps[0]!;
    if (step.count !== undefined)
      throw new TypeError('This stub has a count already. Declare another for what follows.');
    return this.#change(() => (step.count = count));
  }

  /** `strict` and `allStubsUsed()` do not ask that this stub be used. */
  optional(...none: []): MessageStub {
    refuseExtra('optional', none);
    return this.#change(() => (this.#entry.optional = true));
  }

  /** The pattern, and where the stub was declared. */
  override toString(): string {
    return this.#entry.toString();
  }

  /** @internal */
  protected extend(declare: () => Condition | Condition[]): MessageStub {
    const entry = this.#entry;
    const conditions = [entry.pattern.conditions, declare()].flat();
    return this.#change(() => (entry.pattern = entry.pattern.withConditions(conditions)));
  }

  #reply(action: Action): MessageStub {
    const { steps } = this.#entry;
    if (steps[0]!.action)
      throw new TypeError('This stub has a reply already. For a sequence, declare stubs with once().');
    return this.#change(() => (steps[0] = { ...steps[0]!, action }));
  }

  #change(change: () => void): MessageStub {
    this.#stubs.update(this.#entry, change);
    return this;
  }
}
