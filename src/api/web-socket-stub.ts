import { Assertion } from '../core/assertions/assertion.js';
import { refuseExtra, requireDuration, requireFunction, requireOptions } from '../platform/arguments.js';
import { CallSite } from '../platform/call-site.js';
import type { StubHandle, WebMockRequest } from '../http/request/web-mock-request.js';
import type { Fault } from '../http/response/response-writer.js';
import { type Verdict, VERDICT } from '../core/verification/runner-keys.js';
import type { Endpoint, WebMockMessage, WebMockSocket } from '../features/websocket/index.js';
import { DECLARED, type Declared } from '../core/stubs/stub-entry.js';
import { MessageAssertion } from './message-assertion.js';
import { MessageStub } from './message-stub.js';
import type { StubResponse } from './stub-response.js';

/** A stub that accepts WebSockets: their messages, the replies to those, and the sockets themselves. */
export class WebSocketStub implements StubHandle {
  readonly #endpoint: Endpoint;
  readonly #step: StubResponse;

  /** @internal */
  constructor(endpoint: Endpoint, step: StubResponse) {
    this.#endpoint = endpoint;
    this.#step = step;
  }

  /** The handshakes in the history that this stub answered. */
  get requests(): readonly WebMockRequest[] {
    return this.#step.requests;
  }

  /** The sockets that are open now, oldest first. */
  get sockets(): readonly WebMockSocket[] {
    return Object.freeze(this.#endpoint.open);
  }

  /** What clients have sent, in order of arrival: a live, read-only array. */
  get messages(): readonly WebMockMessage[] {
    return this.#endpoint.state.history.exposed as unknown as readonly WebMockMessage[];
  }

  /**
   * Calls back for each new socket. An error in it fails the test through `verify()`.
   * @example .onOpen((socket) => socket.send({ type: 'hello' }))
   */
  onOpen(callback: (socket: WebMockSocket) => unknown, ...none: []): this {
    refuseExtra('onOpen', none);
    this.#endpoint.onOpen(requireFunction('onOpen: the argument', callback), new CallSite(this.onOpen));
    return this;
  }

  /** Resolves with the newest open socket, when there is one. Rejects after `timeout` milliseconds, by default 1000. */
  connected(options: { timeout?: number } = {}, ...none: []): Promise<WebMockSocket> {
    refuseExtra('connected', none);
    const { timeout = 1000 } = requireOptions('connected: the argument', options, ['timeout']);
    return this.#endpoint.connected(requireDuration('connected: timeout', timeout), this.connected);
  }

  /**
   * Declares a stub for messages.
   * @example .stubMessage().withJSON('type', 'ping').toReply({ type: 'pong' })
   */
  stubMessage(...none: []): MessageStub {
    refuseExtra('stubMessage', none, 'Chain conditions after it, such as .withBody(…).');
    const { stubs } = this.#endpoint;
    return new MessageStub(stubs.add(this.#endpoint.anyMessage(), new CallSite(this.stubMessage)), stubs);
  }

  /**
   * Starts an assertion on the messages.
   * @example await chat.assertMessage().withJSON('type', 'bye').wasReceivedWithin(1000)
   */
  assertMessage(...none: []): MessageAssertion {
    refuseExtra('assertMessage', none, 'Chain conditions after it, such as .withBody(…).');
    const endpoint = this.#endpoint;
    return new MessageAssertion(
      new Assertion(endpoint.anyMessage(), endpoint, new CallSite(this.assertMessage)),
    );
  }

  /** Sends on every open socket: a string as text, bytes as binary, anything else as JSON. Throws if none is open. */
  send(data: unknown, ...none: []): void {
    for (const socket of this.#endpoint.openFor('send')) socket.send(data, ...none);
  }

  /** Closes every open socket, by default with 1000. Throws if none is open. */
  close(code?: number, reason?: string, ...none: []): void {
    for (const socket of this.#endpoint.openFor('close')) socket.close(code, reason, ...none);
  }

  /** Breaks every open socket. Throws if none is open. */
  fail(fault: Fault, ...none: []): void {
    for (const socket of this.#endpoint.openFor('fail')) socket.fail(fault, ...none);
  }

  /** Accepts one handshake, and is then used up. */
  once(...none: []): this {
    this.#step.once(...none);
    return this;
  }

  /** Accepts so many handshakes, and is then used up. */
  times(count: number, ...none: []): this {
    this.#step.times(count, ...none);
    return this;
  }

  /** `strict` and `allStubsUsed()` do not ask that a client connect. */
  optional(...none: []): this {
    this.#step.optional(...none);
    return this;
  }

  /** Its handshakes are not checked against an OpenAPI document. */
  outsideContract(...side: [side?: 'request' | 'response']): this {
    this.#step.outsideContract(...side);
    return this;
  }

  /** Waits so many real milliseconds before it answers a handshake. */
  withDelay(ms: number, ...none: []): this {
    this.#step.withDelay(ms, ...none);
    return this;
  }

  /** Waits for a promise before it answers a handshake. */
  holdUntil(promise: PromiseLike<unknown>, ...none: []): this {
    this.#step.holdUntil(promise, ...none);
    return this;
  }

  /** Unregisters the stub. Its sockets stay open. */
  remove(...none: []): void {
    this.#step.remove(...none);
  }

  toString(): string {
    return this.#step.toString();
  }

  /** @internal */
  get [DECLARED](): Declared {
    return this.#step[DECLARED];
  }

  /** @internal */
  [VERDICT](times: unknown): Verdict {
    return this.#step[VERDICT](times);
  }
}
