import type { Socket } from 'node:net';
import { oncePerThread } from '../platform/node-global.js';
import type { Route } from './rules.js';

/** An option of `net.connect` and `tls.connect` that takes a connection past every intercept and block. */
export const DIRECT = Symbol.for('webmocks.direct');

/** The sockets that no rule is to look at again: they lead to a route already, or are direct. */
export function settledSockets(): WeakSet<Socket> {
  return oncePerThread('settled-sockets', () => new WeakSet<Socket>());
}

/** Ties a client's socket to a route. Pools unreference a socket when they put it away, which tells an idle one. */
export function attach(socket: Socket, route: Route, isCurrent: () => boolean): void {
  const { ref, unref } = socket;
  route.sockets.set(socket, false);
  socket.once('close', () => route.sockets.delete(socket));
  socket.ref = () => {
    if (route.sockets.has(socket)) route.sockets.set(socket, false);
    return ref.call(socket);
  };
  socket.unref = () => {
    if (!isCurrent()) return socket.destroy();
    if (route.sockets.has(socket)) route.sockets.set(socket, !socket.connecting);
    return unref.call(socket);
  };
}

/** At once, so that the very next request cannot take one of them from its pool. */
export function dropIdleSockets(route: Route): void {
  for (const [socket, idle] of route.sockets) if (idle) socket.destroy();
}
