import { refuseExtra, requireFunction, requireInteger } from '../platform/arguments.js';
import type { StubHandle, WebMockRequest } from '../request/web-mock-request.js';
import type { Fault } from '../response/outlet.js';
import type { Responder } from '../response/responder.js';
import { ResponseBuilder } from '../response/response-builder.js';
import { ResponsePlan } from '../response/response-plan.js';
import { type Judged, type Verdict, VERDICT } from '../verification/verdict-key.js';
import type { Step, StubEntry } from './stub-entry.js';
import type { StubRegistry } from './stub-registry.js';

/** One step in a stub's sequence of responses. */
export interface StubStep extends StubHandle {
  /** This response is given once. With nothing after it, the stub is then used up. */
  once(): this;
  /** This response is given so many times. With nothing after it, the stub is then used up. */
  times(count: number): this;
  /** `strict` and `allStubsUsed()` do not ask that this stub be used. */
  optional(): this;
  /** Waits so many real milliseconds before this step, under fake timers too. */
  withDelay(ms: number): this;
  /** Waits for a promise before this step. */
  holdUntil(promise: PromiseLike<unknown>): this;
  /**
   * The next response. A step is given once unless it says otherwise; the last repeats.
   * @example .toRespond(503).times(2).thenRespond(200).withJSON({ ok: true })
   */
  thenRespond(status?: number, reason?: string): StubResponse;
  /** The next response, computed. */
  thenRespondWith(responder: Responder): StubStep;
  /** Next, a broken connection. */
  thenFail(fault: Fault): StubStep;
}

/** A stub's response: what is sent, how often, and what follows it. */
export class StubResponse extends ResponseBuilder implements StubStep {
  readonly #entry: StubEntry;
  readonly #registry: StubRegistry;
  readonly #step: Step;

  /**
   * Appends the step to the stub's sequence.
   * @internal
   */
  constructor(entry: StubEntry, registry: StubRegistry, step: Step) {
    super(step.plan);
    this.#entry = entry;
    this.#registry = registry;
    this.#step = step;
    registry.update(entry, () => entry.steps.push(step));
  }

  get requests(): readonly WebMockRequest[] {
    return this.#entry.handle.requests;
  }

  once(...none: []): this {
    refuseExtra('once', none);
    return this.times(1);
  }

  times(count: number, ...none: []): this {
    refuseExtra('times', none);
    requireInteger('times: the count', count, 1);
    if (this.#step.count !== undefined) {
      throw new TypeError(
        'This response has a count already. Chain thenRespond(…) before the next once() or times().',
      );
    }
    this.#registry.update(this.#entry, () => (this.#step.count = count));
    return this;
  }

  optional(...none: []): this {
    refuseExtra('optional', none);
    this.#registry.update(this.#entry, () => (this.#entry.optional = true));
    return this;
  }

  thenRespond(status?: number, reason?: string, ...none: []): StubResponse {
    refuseExtra('thenRespond', none);
    return new StubResponse(this.#entry, this.#registry, responseStep(status, reason));
  }

  thenRespondWith(responder: Responder, ...none: []): StubStep {
    refuseExtra('thenRespondWith', none);
    return new StubResponse(this.#entry, this.#registry, responderStep(responder));
  }

  thenFail(fault: Fault, ...none: []): StubStep {
    refuseExtra('thenFail', none);
    return new StubResponse(this.#entry, this.#registry, faultStep(fault));
  }

  remove(...none: []): void {
    refuseExtra('remove', none);
    this.#entry.handle.remove();
  }

  override toString(): string {
    return this.#entry.toString();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  /** @internal */
  [VERDICT](times: unknown): Verdict {
    return (this.#entry.handle as StubHandle & Judged)[VERDICT](times);
  }

  /** @internal */
  protected override content(): ResponsePlan {
    if (this.#step.responder)
      throw new TypeError('A responder makes the whole response. Call this on its second argument.');
    if (this.#step.plan.fault)
      throw new TypeError(
        'A fault sends no response. To break one part way, use toRespond() and cutAfter(…).',
      );
    return super.content();
  }
}

export function responseStep(status = 200, reason?: string): Step {
  const plan = new ResponsePlan();
  new ResponseBuilder(plan).withStatus(status, reason);
  return { plan };
}

export function responderStep(responder: Responder): Step {
  return { plan: new ResponsePlan(), responder: requireFunction('The responder', responder) };
}

export function faultStep(fault: Fault): Step {
  const plan = new ResponsePlan();
  new ResponseBuilder(plan).fail(fault);
  return { plan };
}
