import type { ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import { builtin } from '../../platform/load.js';
import { requestUnderWay } from '../../platform/node-internals.js';
import { parseURL } from '../../platform/parse-url.js';

/** A request that a client has begun, and whose response has not reached it. */
export interface BegunRequest {
  readonly method: string;
  readonly url: URL;
}

interface UndiciRequest {
  readonly method: string;
  readonly origin: unknown;
  readonly path: string;
  readonly upgrade?: unknown;
}

/** Follows the clients of this thread on Node's diagnostics channels, which changes nothing for them. */
export class BegunRequests {
  readonly #byUndici = new Set<UndiciRequest>();
  readonly #byHTTP = new Set<ClientRequest>();
  /** Node 20 tells of a request only once its socket has connected. */
  readonly #connecting = new Set<Socket>();

  readonly #subscribers = Object.entries({
    'undici:request:create': ({ request }: { request: UndiciRequest }) => {
      // The end of a handshake is told on no channel.
      if (!request.upgrade && request.method !== 'CONNECT') this.#byUndici.add(request);
    },
    'undici:request:headers': ({ request }: { request: UndiciRequest }) => this.#byUndici.delete(request),
    'undici:request:error': ({ request }: { request: UndiciRequest }) => this.#byUndici.delete(request),
    'http.client.request.created': ({ request }: { request: ClientRequest }) => this.#addRequest(request),
    'http.client.request.start': ({ request }: { request: ClientRequest }) => this.#addRequest(request),
    'http.client.response.finish': ({ request }: { request: ClientRequest }) => this.#byHTTP.delete(request),
    'net.client.socket': ({ socket }: { socket: Socket }) => this.addSocket(socket),
  }) as [string, (message: unknown) => void][];

  watch(): void {
    const { subscribe } = builtin('node:diagnostics_channel');
    for (const [name, subscriber] of this.#subscribers) subscribe(name, subscriber);
  }

  stop(): void {
    const { unsubscribe } = builtin('node:diagnostics_channel');
    for (const [name, subscriber] of this.#subscribers) unsubscribe(name, subscriber);
    this.#byUndici.clear();
    this.#byHTTP.clear();
    this.#connecting.clear();
  }

  addSocket(socket: Socket): void {
    const forget = (): void => void this.#connecting.delete(socket);
    this.#connecting.add(socket);
    socket.once('close', forget).once('encrypted' in socket ? 'secureConnect' : 'connect', forget);
  }

  list(): BegunRequest[] {
    const onSockets = [...this.#connecting].flatMap((socket) => requestUnderWay(socket) ?? []);
    const byHTTP = [...new Set([...this.#byHTTP, ...onSockets])].filter(({ destroyed }) => !destroyed);
    return [
      ...[...this.#byUndici].flatMap((request) => begun(request, String(request.origin))),
      ...byHTTP.flatMap((request) =>
        begun(request, `${request.protocol}//${String(request.getHeader('host'))}`),
      ),
    ];
  }

  #addRequest(request: ClientRequest): void {
    // A response may come before the end of the request, which is when Node tells of its start.
    const isAnswered = Boolean(Reflect.get(request, 'res'));
    if (isAnswered || this.#byHTTP.has(request)) return;
    this.#byHTTP.add(request.once('close', () => this.#byHTTP.delete(request)));
  }
}

function begun({ method, path }: { method: string; path: string }, origin: string): BegunRequest[] {
  const url = parseURL(path.startsWith('/') ? origin.replace(/\/$/, '') + path : path);
  return url ? [{ method, url }] : [];
}
