import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { settledSockets } from '../../intercept/client-sockets.js';
import { builtin } from '../../../platform/load.js';
import { requestUnderWay } from '../../../platform/node-internals.js';
import { patchMethod } from '../../../platform/patches.js';
import type { RunFolder } from '../run-folder.js';
import type { Cause, Causes } from './causes.js';

/** Who has used a connection. */
interface Use {
  /** `'shared'` once that is more than one. */
  cause: Cause;
  readonly carriesHTTP: boolean;
}

/**
 * Node runs a connection's events in the context that opened it, whoever has used it since. So the callback of a pooled
 * database connection would run for the wrong test. This has it run for none. Code that awaits a result is not affected.
 */
export class SharedConnections {
  readonly #uses = new WeakMap<EventEmitter, Use>();
  readonly #undiciRequests = new WeakMap<EventEmitter, object | undefined>();
  readonly #causes: Causes;
  readonly #folder: RunFolder;

  constructor(causes: Causes, folder: RunFolder) {
    this.#causes = causes;
    this.#folder = folder;
  }

  watchSockets(): void {
    const { prototype } = builtin('node:net').Socket;
    patchMethod<(this: Socket) => boolean>(prototype, 'write', (write, socket, args) => {
      if (!settledSockets().has(socket)) this.noteUse(socket);
      return write.apply(socket, args);
    });
    patchMethod<(this: Socket) => Socket>(prototype, 'ref', (ref, socket) => {
      this.#noteHandOut(socket);
      return ref.call(socket);
    });
    builtin('node:diagnostics_channel').subscribe('undici:client:sendHeaders', (message) => {
      const { socket, request } = message as { socket: Socket; request: { upgrade?: unknown } };
      this.#undiciRequests.set(socket, request.upgrade ? undefined : request);
    });
  }

  /** The running code is sending something whose reply comes as an event of this emitter. */
  noteUse(connection: EventEmitter): void {
    const cause = this.#causes.current;
    const earlier = this.#uses.get(connection);
    if (earlier && earlier.cause !== cause) earlier.cause = 'shared';
    // A WebSocket to the app stays the test's that opened it, whoever writes to it.
    if (earlier || this.#causes.hasBoundEvents(connection)) return;
    const use = { cause, carriesHTTP: this.#requestOn(connection) !== undefined };
    this.#uses.set(connection, use);
    this.#causes.bindEvents(connection, () => this.#causeOfEvent(connection, use));
  }

  /**
   * A pool references a socket when it hands it out again. It may be serving its waiting line, and then writes another
   * test's query in the context of the test that has just let go.
   */
  #noteHandOut(socket: Socket): void {
    const use = this.#uses.get(socket);
    if (!use || use.carriesHTTP || use.cause === 'shared') return;
    if (this.#folder.hasSeveralTests()) use.cause = 'shared';
  }

  #causeOfEvent(connection: EventEmitter, use: Use): Cause {
    // HTTP carries one request at a time, and says which.
    const request = this.#requestOn(connection);
    if (request) return this.#causes.whoMade(request);
    return this.#causes.current === use.cause ? use.cause : 'shared';
  }

  #requestOn(connection: EventEmitter): object | undefined {
    return requestUnderWay(connection as Socket) ?? this.#undiciRequests.get(connection);
  }
}
