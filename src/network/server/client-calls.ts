import type { ClientRequest } from 'node:http';
import type { ClientHttp2Stream } from 'node:http2';
import { parseURL } from '../../platform/parse-url.js';

/** What one of Node's clients tells of a request, in the same terms for all of them. */
export interface ClientCall {
  readonly method: string;
  /** As in the request line: a path, or a whole URL for a proxy. */
  readonly path: string;
  /** The origin that the client is calling. */
  origin(): string;
  /** False while the client has named a host, but not the port that it will dial. */
  isOriginCertain(): boolean;
  /** Whether the client has given up, even if it has yet to say so. */
  isCancelled(): boolean;
}

export interface UndiciRequest {
  readonly method: string;
  readonly origin: unknown;
  readonly path: string;
  readonly upgrade?: unknown;
}

const always = (): boolean => true;
const never = (): boolean => false;

export function undiciCall(request: UndiciRequest): ClientCall {
  const { method, path } = request;
  return { method, path, origin: () => String(request.origin), isOriginCertain: always, isCancelled: never };
}

export function httpCall(request: ClientRequest): ClientCall {
  const { method, path } = request;
  return {
    method,
    path,
    origin: () => originNamedIn(request) ?? originDialledBy(request),
    isOriginCertain: () => originNamedIn(request) !== undefined || request.socket?.remotePort !== undefined,
    isCancelled: () => request.destroyed,
  };
}

export function http2Call(stream: ClientHttp2Stream): ClientCall {
  const { ':method': method = 'GET', ':path': path = '/', ...headers } = stream.sentHeaders;
  return {
    method: String(method),
    path: String(path),
    origin: () => `${String(headers[':scheme'])}://${String(headers[':authority'] ?? headers.host)}`,
    // A client may set the authority as it likes, and only its socket has the truth.
    isOriginCertain: () => !stream.pending,
    isCancelled: () => stream.closed || stream.destroyed,
  };
}

export function urlOf(call: ClientCall): URL | undefined {
  return parseURL(call.path.startsWith('/') ? call.origin().replace(/\/$/, '') + call.path : call.path);
}

/** A request keeps its host, but only its `Host` header has the port. A header of the user's own names no place to go to. */
export function originNamedIn(request: ClientRequest): string | undefined {
  const url = parseURL(`${request.protocol}//${String(request.getHeader('host'))}`);
  return url?.hostname.replace(/^\[|\]$/g, '') === request.host.toLowerCase() ? url.origin : undefined;
}

function originDialledBy({ protocol, host, socket }: ClientRequest): string {
  return `${protocol}//${host.includes(':') ? `[${host}]` : host}:${socket?.remotePort ?? ''}`;
}
