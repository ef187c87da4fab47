import { features } from '#features';
import { refuseExtra, requireFunction, requireInteger, wrongArgument } from '../platform/arguments.js';
import type { StubHandle, WebMockRequest } from '../http/request/web-mock-request.js';
import type { Fault } from '../http/response/response-writer.js';
import type { Core } from '../core/dispatch/core.js';
import { responderAction } from '../core/dispatch/responder-action.js';
import type { PassThroughOptions, Upstream } from '../features/recording/index.js';
import type { BodyOf, FirstSuccess, StatusOf } from './contract-types.js';
import { type Responder, ResponderBuilder, ResponseBuilder } from './response-builder.js';
import { ResponsePlan } from '../http/response/response-plan.js';
import { type Judged, type Verdict, VERDICT } from '../core/verification/runner-keys.js';
import { DECLARED, type Declared, type Step, type StubEntry } from '../core/stubs/stub-entry.js';

/** One step in a stub's sequence of responses. */
export interface StubStep<Responses = unknown> extends StubHandle {
  /** This response is given once. With nothing after it, the stub is then used up. */
  once(): this;
  /** This response is given so many times. With nothing after it, the stub is then used up. */
  times(count: number): this;
  /** `strict` and `allStubsUsed()` do not ask that this stub be used. */
  optional(): this;
  /** This stub's exchanges, or one side of them, are not checked against a contract or a GraphQL selection. */
  outsideContract(side?: 'request' | 'response'): this;
  /** Waits so many real milliseconds before this step, under fake timers too. */
  withDelay(ms: number): this;
  /** Waits for a promise before this step. */
  holdUntil(promise: PromiseLike<unknown>): this;
  /**
   * The next response. A step is given once unless it says otherwise; the last repeats.
   * @example .toRespond(503).times(2).thenRespond(200).withJSON({ ok: true })
   */
  thenRespond<Status extends StatusOf<Responses> | undefined = undefined>(
    status?: Status,
    reason?: string,
  ): ResponseWith<Responses, Status>;
  /** The next response, computed. */
  thenRespondWith(responder: Responder<BodyOf<Responses, number>>): StubStep<Responses>;
  /** Next, a broken connection. */
  thenFail(fault: Fault): StubStep<Responses>;
  /** Next, the answer of the real server. */
  thenPassThrough(upstream?: Upstream, options?: PassThroughOptions): StubStep<Responses>;
}

/** A response with this status, or with the operation's first success. */
export type ResponseWith<Responses, Status> = StubResponse<
  Responses,
  BodyOf<Responses, Status extends number ? Status : FirstSuccess<Responses> & number>
>;

/** A stub's response: what is sent, how often, and what follows it. */
export class StubResponse<Responses = unknown, Body = unknown>
  extends ResponseBuilder<Body>
  implements StubStep<Responses>
{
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

  outsideContract(...side: [side?: 'request' | 'response']): this {
    this.#entry.leaveContract(side);
    return this;
  }

  thenRespond<Status extends StatusOf<Responses> | undefined = undefined>(
    status?: Status,
    reason?: string,
    ...none: []
  ): ResponseWith<Responses, Status> {
    refuseExtra('thenRespond', none);
    return new StubResponse(this.#entry, this.#core, responseStep(this.#entry, status, reason));
  }

  thenRespondWith(responder: Responder<BodyOf<Responses, number>>, ...none: []): StubStep<Responses> {
    refuseExtra('thenRespondWith', none);
    return new StubResponse(this.#entry, this.#core, responderStep(this.#entry, responder));
  }

  thenFail(fault: Fault, ...none: []): StubStep<Responses> {
    refuseExtra('thenFail', none);
    return new StubResponse(this.#entry, this.#core, faultStep(fault));
  }

  thenPassThrough(...args: [upstream?: Upstream, options?: PassThroughOptions]): StubStep<Responses> {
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
  get [DECLARED](): Declared {
    return { entry: this.#entry, registry: this.#core.stubs };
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

/** JSON, XML or a form. Other libraries take the body after the status. */
const LOOKS_LIKE_BODY = /^\s*[{[<"]|^(?:true|false|null|-?\d[\d.]*)$|^\w+=/;

export function responseStep(entry: StubEntry, status?: number, reason?: string): Step {
  if (typeof reason === 'string' && LOOKS_LIKE_BODY.test(reason) && reason !== String(status)) {
    const fix =
      'For a body, chain withJSON or withBody. If it is meant as the reason phrase, use withStatus.';
    throw wrongArgument('The argument after the status', "a reason phrase such as 'Not Found'", reason, fix);
  }
  const plan = entry.newPlan();
  new ResponseBuilder(plan).withStatus(status === undefined ? plan.status : status, reason);
  return { plan };
}

export function responderStep<Body>(entry: StubEntry, responder: Responder<Body>): Step {
  const action = responderAction(
    requireFunction('The responder', responder),
    entry.newPlan,
    (plan) => new ResponderBuilder<Body>(plan),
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
