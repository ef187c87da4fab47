import { features } from '#features';
import { refuseExtra, requireFunction, requireInteger } from '../platform/arguments.js';
import type { StubHandle, WebMockRequest } from '../request/web-mock-request.js';
import type { Fault } from '../response/response-writer.js';
import type { Core } from '../dispatch/core.js';
import { responderAction } from '../dispatch/responder-action.js';
import type { PassThroughOptions, Upstream } from '../recording/index.js';
import { type Responder, ResponderBuilder, ResponseBuilder } from './response-builder.js';
import { ResponsePlan } from '../response/response-plan.js';
import { type Judged, type Verdict, VERDICT } from '../verification/runner-keys.js';
import type { Step, StubEntry } from '../stubs/stub-entry.js';

/** One step in a stub's sequence of responses. */
export interface StubStep extends StubHandle {
  /** This response is given once. With nothing after it, the stub is then used up. */
  once(): this;
  /** This response is given so many times. With nothing after it, the stub is then used up. */
  times(count: number): this;
  /** `strict` and `allStubsUsed()` do not ask that this stub be used. */
  optional(): this;
  /** This stub's requests and responses are not checked against an OpenAPI document or a GraphQL selection. */
  outsideContract(): this;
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
  /** Next, the answer of the real server. */
  thenPassThrough(upstream?: Upstream, options?: PassThroughOptions): StubStep;
}

/** A stub's response: what is sent, how often, and what follows it. */
export class StubResponse extends ResponseBuilder implements StubStep {
  readonly #entry: StubEntry;
  readonly #core: Core;
  readonly #step: Step;

  /**
   * Appends the step to the stub's sequence.
   * @internal
   */
  constructor(entry: StubEntry, core: Core, step: Step) {
    super(step.plan);
    this.#entry = entry;
    this.#core = core;
    this.#step = step;
    core.stubs.update(entry, () => entry.steps.push(step));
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
    this.#core.stubs.update(this.#entry, () => (this.#step.count = count));
    return this;
  }

  optional(...none: []): this {
    refuseExtra('optional', none);
    this.#core.stubs.update(this.#entry, () => (this.#entry.optional = true));
    return this;
  }

  outsideContract(...none: []): this {
    refuseExtra('outsideContract', none);
    this.#entry.outsideContract = true;
    return this;
  }

  thenRespond(status?: number, reason?: string, ...none: []): StubResponse {
    refuseExtra('thenRespond', none);
    return new StubResponse(this.#entry, this.#core, responseStep(this.#entry, status, reason));
  }

  thenRespondWith(responder: Responder, ...none: []): StubStep {
    refuseExtra('thenRespondWith', none);
    return new StubResponse(this.#entry, this.#core, responderStep(this.#entry, responder));
  }

  thenFail(fault: Fault, ...none: []): StubStep {
    refuseExtra('thenFail', none);
    return new StubResponse(this.#entry, this.#core, faultStep(fault));
  }

  thenPassThrough(...args: [upstream?: Upstream, options?: PassThroughOptions]): StubStep {
    return new StubResponse(this.#entry, this.#core, passThroughStep('thenPassThrough', args, this.#core));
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
    if (this.#step.action) throw new TypeError(this.#step.action.instead);
    if (this.#step.plan.fault)
      throw new TypeError(
        'A fault sends no response. To break one part way, use toRespond() and cutAfter(…).',
      );
    return super.content();
  }
}

export function responseStep(entry: StubEntry, status?: number, reason?: string): Step {
  const plan = entry.newPlan();
  new ResponseBuilder(plan).withStatus(status === undefined ? plan.status : status, reason);
  return { plan };
}

export function responderStep(entry: StubEntry, responder: Responder): Step {
  const action = responderAction(
    requireFunction('The responder', responder),
    entry.newPlan,
    (plan) => new ResponderBuilder(plan),
  );
  return { plan: new ResponsePlan(), action };
}

export function passThroughStep(call: string, args: readonly unknown[], core: Core): Step {
  return { plan: new ResponsePlan(), action: features.recording().declarePassThrough(call, args, core) };
}

export function faultStep(fault: Fault): Step {
  const plan = new ResponsePlan();
  new ResponseBuilder(plan).fail(fault);
  return { plan };
}
