import type { Socket, TcpSocketConnectOpts } from 'node:net';
import { ignore } from '../platform/kinds.js';
import { builtin } from '../platform/load.js';
import { adoptConnection, piecesWritten, stopReading, type Write } from '../platform/node-internals.js';
import { attach, DIRECT, settledSockets } from './client-sockets.js';
import { isCurrent, watchHandshakes } from './new-connections.js';
import type { Route } from './rules.js';

/** Carries what a client writes to a socket that leads elsewhere to a route, and the answers back. */
export class Relay {
  readonly #inner: Socket;

  constructor(
    private readonly socket: Socket,
    readonly route: Route,
  ) {
    const inner = (this.#inner = connectTo(route).unref());
    attach(socket, route, () => isCurrent(route));
    stopReading(socket);
    socket._read = () => void inner.resume();
    inner.on('data', (bytes) => socket.push(bytes) || inner.pause());
    inner.on('end', () => socket.push(null)).on('error', (error) => socket.destroy(error));
    socket.once('close', () => inner.destroy());
    if (socket.connecting) ignoreFailureToConnect(socket);
  }

  write(...[several, data, encoding, done]: Parameters<Write>): void {
    const pieces = piecesWritten(several, data, encoding).map(({ chunk, encoding }) =>
      typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk,
    );
    this.#inner.write(Buffer.concat(pieces), () => done());
  }

  /** Gives the socket back to its own peer. */
  close(): void {
    this.#inner.removeAllListeners().on('error', ignore).destroy();
    for (const name of ['_read', 'ref', 'unref', 'destroy']) Reflect.deleteProperty(this.socket, name);
    this.route.sockets.delete(this.socket);
    this.socket._read(0);
  }
}

/** Answers a `CONNECT` in the proxy's stead, and makes the route the far end of the tunnel. */
export function tunnelTo(route: Route, socket: Socket, done: () => void): void {
  settledSockets().add(socket);
  attach(socket, route, () => isCurrent(route));
  watchHandshakes();
  const inner = connectTo(route);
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

function connectTo({ port }: Route): Socket {
  const options = { host: '127.0.0.1', port, noDelay: true, [DIRECT]: true };
  return builtin('node:net').connect(options as TcpSocketConnectOpts);
}

/** The request is not for the proxy any more, so it does not matter whether that can be reached. */
function ignoreFailureToConnect(socket: Socket): void {
  const { destroy } = socket;
  socket.destroy = (error?: NodeJS.ErrnoException & { errors?: unknown }) =>
    error?.errors || /^(?:connect|getaddrinfo)$/.test(error?.syscall ?? '')
      ? socket
      : destroy.call(socket, error);
}
