import type { Socket, TcpSocketConnectOpts } from 'node:net';
import { builtin } from '../../platform/load.js';
import { oncePerThread } from '../../platform/node-global.js';
import {
  forbidReuse,
  hasUnwrittenRequest,
  isBetweenRequests,
  isUndiciSocket,
  requestUnderWay,
} from '../../platform/node-internals.js';
import type { Undo } from '../../platform/undo.js';
import { pastOtherMocks } from './other-mocks.js';

/** An option of `net.connect` and `tls.connect` that takes a connection past every intercept and block. */
export const DIRECT = Symbol.for('webmocks.direct');

/** The sockets that no rule is to look at again: they lead to a route already, or are direct. */
export function settledSockets(): WeakSet<Socket> {
  return oncePerThread('settled-sockets', () => new WeakSet<Socket>());
}

/** A plain connection to a port of a `WebMock`, past every rule. */
export function connectDirectly(port: number): Socket {
  const options = { host: '127.0.0.1', port, noDelay: true, [DIRECT]: true };
  return pastOtherMocks(() => builtin('node:net').connect(options as TcpSocketConnectOpts));
}

interface Use {
  /** Pools unreference a socket when they put it away. */
  isIdle: boolean;
  /** What carries its bytes to the server. */
  readonly carrier: Socket;
  readonly forget: () => void;
}

/** The clients' ends of the connections to one route. */
export class ClientSockets {
  readonly #uses = new Map<Socket, Use>();
  #expected = 0;
  /** Set once the route has ended. */
  #onEmpty: (() => void) | undefined;

  get isRetired(): boolean {
    return this.#onEmpty !== undefined;
  }

  add(socket: Socket, carrier = socket): void {
    const { ref, unref } = Object.getPrototypeOf(socket) as Socket;
    const use = { isIdle: false, carrier, forget: () => this.delete(socket) };
    socket.off('close', this.#uses.get(socket)?.forget ?? use.forget).once('close', use.forget);
    this.#uses.set(socket, use);
    socket.ref = () => {
      use.isIdle = false;
      ref.call(carrier);
      return ref.call(socket);
    };
    socket.unref = () => {
      use.isIdle = !socket.connecting;
      unref.call(carrier);
      return this.isRetired && use.isIdle ? socket.destroy() : unref.call(socket);
    };
  }

  isIdle(socket: Socket): boolean {
    return this.#uses.get(socket)?.isIdle === true || isBetweenRequests(socket);
  }

  /** The socket whose bytes reach the server from this port. */
  from(port: number | undefined): Socket | undefined {
    return [...this.#uses].find(([, { carrier }]) => carrier.localPort === port)?.[0];
  }

  /** Lets the process end while they wait. Their own `unref` would mark them as idle. */
  unrefAll(): void {
    const { unref } = builtin('node:net').Socket.prototype;
    for (const [socket, { carrier }] of this.#uses) for (const end of [socket, carrier]) unref.call(end);
  }

  /** A pool that wraps a socket in TLS deals with the wrapper from then on. Returns whether the socket is one of these. */
  replace(socket: Socket, wrapper: Socket): boolean {
    const use = this.#uses.get(socket);
    if (!use) return false;
    this.add(wrapper, use.carrier);
    this.delete(socket);
    return true;
  }

  delete(socket: Socket): void {
    const use = this.#uses.get(socket);
    if (!use) return;
    this.#uses.delete(socket.off('close', use.forget));
    for (const name of ['ref', 'unref']) Reflect.deleteProperty(socket, name);
    this.#callBackIfEmpty();
  }

  /** Counts a connection that is yet to be made, until the returned function is called. */
  expectOne(): Undo {
    this.#expected++;
    return () => {
      this.#expected--;
      this.#callBackIfEmpty();
    };
  }

  #callBackIfEmpty(): void {
    if (this.#uses.size + this.#expected === 0) this.#onEmpty?.();
  }

  /** Only a client that is waiting for something, and listening, is given the error. To any other it would be an uncaught one. */
  destroyAll(error: Error): void {
    for (const [socket, { isIdle }] of this.#uses) {
      socket.destroy(!isIdle && isListening(socket) ? error : undefined);
    }
  }

  /**
   * Keeps each from being used for a further request, and calls back when the last has closed. An idle one goes at once,
   * so that the very next request cannot take it. Returns the local ports of those whose client cannot be told.
   */
  retire(onEmpty: () => void): Set<number | undefined> {
    const untold = new Set<number | undefined>();
    this.#onEmpty = onEmpty;
    this.#callBackIfEmpty();
    for (const [socket, { carrier }] of this.#uses) {
      // Closing this one would have its client dial the origin. The route closes it after its answer.
      if (hasUnwrittenRequest(socket)) continue;
      const isStarting = socket.connecting || Reflect.get(socket, 'secureConnecting') === true;
      if (this.isIdle(socket)) socket.destroy();
      else if (!forbidReuse(socket) && !isStarting && !isAnAgents(socket)) untold.add(carrier.localPort);
    }
    return untold;
  }
}

/** An agent's socket gets its request, and that request's listeners, only in the next tick. */
function isAnAgents(socket: Socket): boolean {
  return socket.listenerCount('free') > 0;
}

function isListening(socket: Socket): boolean {
  const request = requestUnderWay(socket);
  if (request) return request.listenerCount('error') > 0;
  return (
    isUndiciSocket(socket) || (socket.connecting && (isAnAgents(socket) || socket.listenerCount('error') > 0))
  );
}
