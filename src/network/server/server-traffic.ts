import type { BegunRequest } from '../../core/reporting/server-state.js';
import type { Traffic } from '../../core/verification/traffic.js';
import { RequestRecord } from '../../http/request/request-record.js';
import { type Begun, begunRequests, isOnItsWay } from './begun-requests.js';
import { urlOf } from './client-calls.js';
import type { Server } from './server.js';

/** What becomes of connections to other addresses than the server's own. */
export interface Routing {
  /** Whether a client of this thread that calls this URL is led to the server. */
  receives(url: URL): boolean;
  /** How many of the oldest requests to this URL's address are kept from ever connecting. */
  stalledAt(url: URL): number;
}

/** The requests to one server that are not over. */
export class ServerTraffic implements Traffic {
  readonly #server: Server;
  readonly #routing: Routing;

  constructor(server: Server, routing: Routing) {
    this.#server = server;
    this.#routing = routing;
    const mayBeMeant = (begun: Begun): boolean => {
      const url = urlOf(begun.call);
      return url !== undefined && this.#mayReceive(begun, url);
    };
    server.receiver.onHead = (request, socket) =>
      begunRequests.noteArrival(request, socket, server, mayBeMeant);
  }

  isBusy(): boolean {
    if (this.inFlight().length > 0 || this.onTheirWay().length > 0) return true;
    const isAnswerOnItsWay = ({ arrival, call }: Begun): boolean =>
      arrival?.server === this.#server && !call.isCancelled();
    return [...begunRequests.unanswered.values()].some(isAnswerOnItsWay);
  }

  inFlight(): RequestRecord[] {
    return this.#server.receiver.inFlight();
  }

  onTheirWay(): BegunRequest[] {
    const coming: BegunRequest[] = [];
    const unsentTo = new Map<string, number>();
    for (const begun of begunRequests.unanswered.values()) {
      const url = isOnItsWay(begun) ? urlOf(begun.call) : undefined;
      if (!url || !this.#mayReceive(begun, url)) continue;
      const earlier = unsentTo.get(url.host) ?? 0;
      unsentTo.set(url.host, earlier + 1);
      const mayCount =
        earlier >= this.#routing.stalledAt(url) && !this.#server.receiver.isCancelled(begun.begunAt);
      if (mayCount) coming.push(this.#asSeenHere(begun, url));
    }
    return coming;
  }

  progress(): number {
    return this.#server.receiver.connections.progress();
  }

  /** Whether a request may be for this server. One that turns out not to be is over when it is answered. */
  #mayReceive({ call, ports }: Begun, url: URL): boolean {
    if (this.#routing.receives(url) || !call.isOriginCertain()) return true;
    // Any name may stand for this machine.
    const { origin, port, isListening } = this.#server;
    return isListening && (url.origin === origin || url.port === String(port) || ports?.remote === port);
  }

  #asSeenHere(begun: Begun, url: URL): BegunRequest {
    const server = this.#server;
    const origin = this.#routing.receives(url) ? url.origin : server.origin;
    const outline = new RequestRecord(begun.call.method.toUpperCase(), begun.call.path, '', [], origin);
    outline.headFault = outline.bodyFault = 'the request has not arrived';
    outline.begunAt = begun.begunAt;
    return {
      outline,
      arrived: () => (begun.arrival?.server === server ? begun.arrival.record : undefined),
      isOnItsWay: () => isOnItsWay(begun),
    };
  }
}
