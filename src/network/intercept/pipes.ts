import type { Socket } from 'node:net';
import { oncePerThread } from '../../platform/node-global.js';
import { isHTTPConnection } from '../../platform/node-internals.js';
import { type Endpoint, endpointOf, endpointOfURL } from './endpoint.js';
import { isEveryOriginHeld, noteHTTP } from './every-origin.js';
import type { MessageHead } from './message-heads.js';

// HTTP over a Unix socket, as to Docker, names an origin too. Only while every origin is held is it taken for that origin's.

/** The path that each client's socket was asked for. It is `undefined` for one that was connected before the hold. */
export function pipePaths(): WeakMap<Socket, string | undefined> {
  return oncePerThread('pipe-paths', () => new WeakMap());
}

/** For a socket that is about to connect. Only `node:http` tells so early that it will speak HTTP. */
export function endpointOfNewPipe(
  socket: Socket,
  options: { path?: string; host?: string; port?: number },
): Endpoint | undefined {
  if (!options.path || !isEveryOriginHeld()) return undefined;
  pipePaths().set(socket, options.path);
  if (!isHTTPConnection(options)) return undefined;
  return endpointOf(options.host || 'localhost', Number(options.port ?? 80), 'encrypted' in socket);
}

/** For a request that is being written to a pipe. */
export function endpointOnPipe(socket: Socket, { named }: MessageHead): Endpoint | undefined {
  const endpoint = named !== undefined && isEveryOriginHeld() ? endpointOfURL(named) : undefined;
  if (!endpoint) return undefined;
  if (!pipePaths().has(socket)) pipePaths().set(socket, undefined);
  noteHTTP(endpoint);
  return endpoint;
}
