import type { Socket } from 'node:net';
import { ignore } from '../../platform/kinds.js';
import { adoptConnection, requestUnderWay, stopReading } from '../../platform/node-internals.js';
import { connectDirectly, settledSockets } from './client-sockets.js';
import { announcedOn } from './message-heads.js';
import { watchHandshakes } from './new-connections.js';
import type { Destination, Route } from './rules.js';

/** Carries what a client writes to a socket that leads elsewhere to a route, and the answers back. */
export class Relay {
  readonly #inner: Socket;
  readonly #onClose = (): void => void this.#inner.destroy();
  readonly #socket: Socket;
  readonly #route: Route;
  readonly #destination: Destination;
  /** The request of `node:http` that was written last. */
  #request: object | undefined;
  /** Whether the destination has gone, and the client's socket has been kept for a new relay. */
  #isSpent = false;

  constructor(socket: Socket, route: Route, destination: Destination) {
    this.#socket = socket;
    this.#route = route;
    this.#destination = destination;
    const inner = connectDirectly(destination.port);
    this.#inner = inner;
    inner.write(destination.preamble);
    route.sockets.add(socket, inner);
    stopReading(socket);
    socket._read = () => void inner.resume();
    inner.on('data', (bytes) => socket.push(bytes) || inner.pause());
    inner.on('end', () => this.#passOnEnd()).on('error', (error) => this.#passOnEnd(error));
    socket.once('close', this.#onClose);
    if (socket.connecting) ignoreFailureToConnect(socket);
  }

  leadsTo({ port, preamble }: Destination): boolean {
    return !this.#isSpent && port === this.#destination.port && preamble === this.#destination.preamble;
  }

  write(bytes: Buffer, done: () => void): void {
    this.#request = requestUnderWay(this.#socket);
    this.#inner.write(bytes, () => done());
  }

  /** Gives the socket back to its own peer. */
  close(): void {
    this.#inner.removeAllListeners().on('error', ignore).destroy();
    for (const name of ['_read', 'destroy']) Reflect.deleteProperty(this.#socket, name);
    this.#route.sockets.delete(this.#socket.off('close', this.#onClose));
    this.#socket._read(0);
  }

  /** The end of the destination concerns only a request that was sent there. A pool may have given the socket to another. */
  #passOnEnd(error?: Error): void {
    const socket = this.#socket;
    const request = requestUnderWay(socket);
    const hasUnsentRequest = request ? request !== this.#request : announcedOn(socket) !== undefined;
    const isIdle = this.#route.sockets.isIdle(socket);
    if (hasUnsentRequest || (isIdle && this.#route.forwarding)) this.#isSpent = true;
    // An idle socket goes at once, since its pool would hand it out while it was still closing.
    else if (isIdle) socket.destroy();
    else if (error) socket.destroy(error);
    else socket.push(null);
  }
}

/** Answers a `CONNECT` in the proxy's stead, and makes the route the far end of the tunnel. */
export function tunnelTo(route: Route, socket: Socket, done: () => void): void {
  if (!route.forwarding) settledSockets().add(socket);
  watchHandshakes();
  const inner = connectDirectly(route.port);
  route.sockets.add(socket, inner);
  inner.on('data', (bytes) => socket.push(bytes)).on('end', () => socket.push(null));
  inner.on('error', (error) => socket.destroy(error));
  inner.once('connect', () => {
    if (socket.destroyed) {
      inner.destroy();
      return;
    }
    adoptConnection(socket, inner);
    done();
    socket.push('HTTP/1.1 200 Connection established\r\n\r\n');
  });
}

/** The request is not for the proxy any more, so it does not matter whether that can be reached. */
function ignoreFailureToConnect(socket: Socket): void {
  const { destroy } = socket;
  socket.destroy = (error?: NodeJS.ErrnoException & { errors?: unknown }) =>
    error?.errors || /^(?:connect|getaddrinfo)$/.test(error?.syscall ?? '')
      ? socket
      : destroy.call(socket, error);
}
