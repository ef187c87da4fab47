import { features } from '#features';
import { refuseImpossible } from '../core/assertions/contradictions.js';
import type { Condition } from '../core/matching/condition.js';
import type { WebSocketOptions } from '../features/websocket/index.js';
import type { BodyOf, StatusOf } from './contract-types.js';
import { RequestPatternBuilder } from './request-pattern-builder.js';
import { WebSocketStub } from './web-socket-stub.js';
import { refuseExtra } from '../platform/arguments.js';
import type { Core } from '../core/dispatch/core.js';
import type { PassThroughOptions, Upstream } from '../features/recording/index.js';
import { viewOf } from '../http/request/request-view.js';
import type { StubHandle, WebMockRequest } from '../http/request/web-mock-request.js';
import { ResponsePlan } from '../http/response/response-plan.js';
import type { Fault } from '../http/response/response-writer.js';
import type { Responder } from './response-builder.js';
import { declareBounds } from '../core/verification/bounds.js';
import { type Verdict, VERDICT } from '../core/verification/runner-keys.js';
import { judgeStub } from '../core/verification/verdict.js';
import { declarePriority } from '../core/stubs/rank.js';
import { DECLARED, type Declared, type Step, type StubEntry } from '../core/stubs/stub-entry.js';
import {
  faultStep,
  passThroughStep,
  responderStep,
  responseStep,
  type ResponseWith,
  StubResponse,
  type StubStep,
} from './stub-response.js';

function isReplaceable({ expected }: Condition): boolean {
  return expected !== undefined;
}

/** A declared stub. Chain conditions on the request, then one `toRespond…` or `toFail`. */
export class Stub<Responses = unknown> extends RequestPatternBuilder<Stub<Responses>> implements StubHandle {
  readonly #entry: StubEntry;
  readonly #core: Core;

  /** @internal */
  constructor(entry: StubEntry, core: Core) {
    super();
    this.#entry = entry;
    this.#core = core;
  }

  /** The requests in the history that this stub answered. */
  get requests(): readonly WebMockRequest[] {
    return this.#core.state.history.answeredBy(this).map((request) => viewOf(request));
  }

  /** Among the stubs that match a request, a higher priority answers first. The default is 0. */
  withPriority(priority: number, ...none: []): Stub<Responses> {
    this.#core.stubs.update(this.#entry, () => (this.#entry.priority = declarePriority(priority, none)));
    return this;
  }

  /** `strict` and `allStubsUsed()` do not ask that this stub be used. For a default that a test may override. */
  optional(...none: []): Stub<Responses> {
    refuseExtra('optional', none);
    this.#core.stubs.update(this.#entry, () => (this.#entry.optional = true));
    return this;
  }

  /** This stub's requests are not checked against a contract. Its responses still are. */
  outsideContract(side: 'request'): Stub<Responses>;
  /** This stub's exchanges, or only its responses, are not checked against a contract or a GraphQL selection. */
  outsideContract(side?: 'request' | 'response'): Stub;
  outsideContract(...side: unknown[]): unknown {
    this.#entry.leaveContract(side);
    return this;
  }

  /**
   * Starts the response, by default an empty `200 OK`.
   * @example .toRespond(Status.Created).withJSON({ id: 7 })
   */
  toRespond<Status extends StatusOf<Responses> | undefined = undefined>(
    status?: Status,
    reason?: string,
    ...none: []
  ): ResponseWith<Responses, Status> {
    refuseExtra('toRespond', none);
    return this.#begin(responseStep(this.#entry, status, reason));
  }

  /**
   * Computes each response. An error in the responder gives 500, and fails the test through `verify()`.
   * @example .toRespondWith((request, response) => response.withJSON({ id: request.params.id }))
   */
  toRespondWith(responder: Responder<BodyOf<Responses, number>>, ...none: []): StubStep<Responses> {
    refuseExtra('toRespondWith', none);
    return this.#begin(responderStep(this.#entry, responder));
  }

  /** Breaks the connection instead of answering. */
  toFail(fault: Fault, ...none: []): StubStep<Responses> {
    refuseExtra('toFail', none);
    return this.#begin(faultStep(fault));
  }

  /**
   * Sends the request on, to `upstream` plus its path and query, or else to the intercepted or proxied origin.
   * @example .toPassThrough('http://localhost:3000/v1')
   */
  toPassThrough(...args: [upstream?: Upstream, options?: PassThroughOptions]): StubStep<Responses> {
    return this.#begin(passThroughStep('toPassThrough', args, this.#core));
  }

  /**
   * Accepts a WebSocket, and matches only a handshake. By default it takes the client's first subprotocol.
   * @example .toAcceptWebSocket().stubMessage().withBody('ping').toReply('pong')
   */
  toAcceptWebSocket(options: WebSocketOptions = {}, ...none: []): WebSocketStub {
    refuseExtra('toAcceptWebSocket', none);
    const endpoint = new (features.websocket().Endpoint)(this.#entry, options, this.#core);
    const step = this.#begin({ plan: new ResponsePlan(), action: endpoint });
    this.extend(() => endpoint.conditions);
    this.#entry.inner = endpoint.state;
    return new WebSocketStub(endpoint, step);
  }

  /** Short for `toRespond().withBodyFile(…)`. */
  withBodyFile(
    path: string | { readonly href: string },
    contentType?: string | null,
    ...none: []
  ): StubResponse {
    refuseExtra('withBodyFile', none);
    return this.#begin(responseStep(this.#entry)).withBodyFile(path, contentType);
  }

  /** Unregisters the stub. */
  remove(...none: []): void {
    refuseExtra('remove', none);
    this.#core.stubs.remove(this.#entry);
  }

  /** The pattern, the responses and where the stub was declared. */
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
    return judgeStub(this.#entry, declareBounds('toHaveBeenRequestedTimes', times), this.#core);
  }

  /** @internal */
  protected extend(declare: () => Condition | Condition[]): Stub<Responses> {
    const added = [declare()].flat();
    // As in Delphi-WebMocks, withBody and withFormData replace each other.
    const replaced = added.every(isReplaceable)
      ? { body: 'form', form: 'body' }[added[0]?.kind as string]
      : undefined;
    const entry = this.#entry;
    const kept = entry.pattern.conditions.filter((it) => it.kind !== replaced || !isReplaceable(it));
    refuseImpossible(kept, added, 'Declare two stubs.');
    this.#core.stubs.update(entry, () => (entry.pattern = entry.pattern.withConditions([...kept, ...added])));
    return this;
  }

  #begin<Next = unknown, Body = unknown>(step: Step): StubResponse<Next, Body> {
    if (this.#entry.hasResponse) {
      throw new TypeError(
        'This stub has a response already. Chain thenRespond(…) for a sequence, or declare another stub.',
      );
    }
    return new StubResponse(this.#entry, this.#core, step);
  }
}
