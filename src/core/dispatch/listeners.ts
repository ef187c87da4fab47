import { requireFunction, requireOneOf } from '../../platform/arguments.js';
import type { CallSite } from '../../platform/call-site.js';

import { describeRequest } from '../reporting/describe.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { viewOf } from '../../http/request/request-view.js';
import type { WebMockRequest } from '../../http/request/web-mock-request.js';
import type { Verifier } from '../verification/verifier.js';

export type WebMockEvent = 'request' | 'response' | 'unmatched';
export type Listener = (request: WebMockRequest) => unknown;

const EVENTS: readonly WebMockEvent[] = ['request', 'response', 'unmatched'];

/** What `webMock.on` has subscribed. An error in a listener changes no response; it goes to `verify()`. */
export class Listeners {
  #subscriptions: readonly { event: WebMockEvent; listener: Listener; site: CallSite }[] = [];
  readonly #verifier: Verifier;

  constructor(verifier: Verifier) {
    this.#verifier = verifier;
  }

  on(event: WebMockEvent, listener: Listener, site: CallSite): () => void {
    requireOneOf('on: the event', event, EVENTS);
    const subscription = { event, listener: requireFunction('on: the listener', listener), site };
    this.#subscriptions = [...this.#subscriptions, subscription];
    return () => {
      this.#subscriptions = this.#subscriptions.filter((other) => other !== subscription);
    };
  }

  emit(emitted: WebMockEvent, request: RequestRecord): void {
    for (const { event, listener, site } of this.#subscriptions) {
      if (event !== emitted) continue;
      const what = (): string =>
        `the '${event}' listener added at ${site.toString()}, for ${describeRequest(request)}`;
      this.#verifier.watch(what, site, () => listener(viewOf(request)));
    }
  }
}
