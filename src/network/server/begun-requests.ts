import type { Socket } from 'node:net';
import type { RequestRecord } from '../../http/request/request-record.js';
import { now, untilStill } from '../../platform/timers.js';
import type { Undo } from '../../platform/undo.js';
import type { ClientCall } from './client-calls.js';
import { ClientEvents, type ClientObserver } from './client-events.js';

/** A request that a client of this thread has begun. */
export interface Begun {
  readonly call: ClientCall;
  readonly begunAt: number;
  /** The two ends of the client's connection, once the request is being written to one. */
  ports: { readonly local: number | undefined; readonly remote: number | undefined } | undefined;
  /** Once its head has reached a server of this thread. */
  arrival: { readonly record: RequestRecord; readonly server: object } | undefined;
  /** Whether it can no longer arrive, or has been answered. */
  isOver: boolean;
  /** Called when it has arrived or is over. */
  onSettled: Undo | undefined;
}

/**
 * The requests that `fetch`, undici, `node:http` and `node:http2` have begun in this thread, from the call that makes each
 * until its answer. Assertions, waits, `idle()` and the end of an intercept all ask here.
 */
class BegunRequests implements ClientObserver {
  readonly #events = new ClientEvents(this);
  /** By the client's own object, oldest first. */
  readonly #unanswered = new Map<object, Begun>();
  readonly #unarrived = new Set<Begun>();
  #watchers = 0;
  #arrivals = 0;

  /** Clients are followed for as long as anybody watches. */
  watch(): Undo {
    if (this.#watchers++ === 0) this.#events.start();
    this.watchSessions();
    return () => {
      if (--this.#watchers > 0) return;
      this.#events.stop();
      for (const key of this.#unanswered.keys()) this.#end(key);
    };
  }

  watchSessions(): void {
    if (this.#watchers > 0) this.#events.watchSessions();
  }

  get unanswered(): ReadonlyMap<object, Begun> {
    return this.#unanswered;
  }

  /**
   * Finds the client's side of a request whose head has reached a server. The connection tells which it is. Where a relay
   * or a proxy has come between, it is the oldest with that request line among those that `mayBeMeant` accepts.
   */
  noteArrival(
    record: RequestRecord,
    socket: Socket,
    server: object,
    mayBeMeant: (begun: Begun) => boolean,
  ): void {
    if (this.#unarrived.size === 0) return;
    const { remotePort } = socket;
    const target = record.path + record.search;
    let found: Begun | undefined;
    for (const begun of this.#unarrived) {
      const { call, ports } = begun;
      if (call.method.toUpperCase() !== record.method || !call.path.endsWith(target)) continue;
      if (ports && ports.local === remotePort) {
        found = begun;
        break;
      }
      // Before version 7, undici does not tell when it sends a request over HTTP/2.
      const mayBeSent = ports !== undefined || record.httpVersion === '2.0';
      if (!found && mayBeSent && mayBeMeant(begun)) found = begun;
    }
    if (!found) return;
    this.#arrivals++;
    record.begunAt = found.begunAt;
    found.arrival = { record, server };
    this.#settle(found);
  }

  knows(key: object): boolean {
    return this.#unanswered.has(key);
  }

  begun(key: object, call: ClientCall): void {
    const begun: Begun = {
      call,
      begunAt: now(),
      ports: undefined,
      arrival: undefined,
      isOver: false,
      onSettled: undefined,
    };
    this.#unanswered.set(key, begun);
    this.#unarrived.add(begun);
  }

  sent(key: object, socket: Socket | undefined): void {
    const begun = this.#unanswered.get(key);
    if (begun) begun.ports = { local: socket?.localPort, remote: socket?.remotePort };
  }

  answered(key: object): void {
    this.#end(key);
  }

  abandoned(key: object): void {
    const begun = this.#unanswered.get(key);
    if (!begun?.ports || begun.arrival) return this.#end(key);
    // What was written before the client gave up has yet to be read.
    void untilStill(
      () => this.#arrivals,
      () => !begun.arrival,
    ).then(() => this.#end(key));
  }

  #end(key: object): void {
    const begun = this.#unanswered.get(key);
    if (!begun) return;
    this.#unanswered.delete(key);
    begun.isOver = true;
    this.#settle(begun);
  }

  #settle(begun: Begun): void {
    if (this.#unarrived.delete(begun)) begun.onSettled?.();
  }
}

export const begunRequests = new BegunRequests();

/** Whether a request has not arrived anywhere, and still may. */
export function isOnItsWay({ arrival, isOver, ports, call }: Begun): boolean {
  return !arrival && !isOver && (ports !== undefined || !call.isCancelled());
}
