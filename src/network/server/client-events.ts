import type { Agent, ClientRequest } from 'node:http';
import type { ClientHttp2Session, ClientHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import { keepClientsOnRealTime } from '../../platform/client-timers.js';
import { builtin } from '../../platform/load.js';
import {
  isHTTP2Loaded,
  isUndiciSession,
  otherRuntime,
  sessionPrototype,
} from '../../platform/node-internals.js';
import { patchMethod, undoPatches } from '../../platform/patches.js';
import { type ClientCall, http2Call, httpCall, undiciCall, type UndiciRequest } from './client-calls.js';

/** The life of a request in its client. `key` is the client's own object for the request. */
export interface ClientObserver {
  knows(key: object): boolean;
  begun(key: object, call: ClientCall): void;
  /** The request has a connection, on which it is written now. */
  sent(key: object, socket: Socket | undefined): void;
  answered(key: object): void;
  /** The client will tell no more of the request. It may have sent it. */
  abandoned(key: object): void;
}

/** Node tells of a new request of `node:http` and `node:http2` on a channel since 22.17 and 24.1. */
function hasChannelsForCreation(): boolean {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  return major > 24 || (major === 24 && minor >= 1) || (major === 22 && minor >= 17);
}

/** Follows the clients of this thread, which changes nothing for them. */
export class ClientEvents {
  readonly #observer: ClientObserver;
  readonly #needsPatches = !hasChannelsForCreation() && !otherRuntime();

  readonly #subscribers = Object.entries({
    'undici:request:create': ({ request }: { request: UndiciRequest }) => {
      keepClientsOnRealTime();
      if (request.method !== 'CONNECT') this.#observer.begun(request, undiciCall(request));
    },
    'undici:client:sendHeaders': ({ request, socket }: { request: UndiciRequest; socket?: Socket }) => {
      this.#observer.sent(request, socket);
      // The end of a WebSocket's handshake is told on no channel.
      if (request.upgrade) this.#observer.abandoned(request);
    },
    'undici:request:headers': ({
      request,
      response,
    }: {
      request: object;
      response: { statusCode: number };
    }) => {
      if (response.statusCode >= 200) this.#observer.answered(request);
    },
    // A request that waits for this connection is resumed by a timer.
    'undici:request:trailers': keepClientsOnRealTime,
    'undici:request:error': ({ request }: { request: object }) => this.#observer.abandoned(request),
    'http.client.request.created': ({ request }: { request: ClientRequest }) => this.#followRequest(request),
    'http.client.response.finish': ({ request }: { request: object }) => this.#observer.answered(request),
    'http2.client.stream.created': ({ stream }: { stream: ClientHttp2Stream }) => this.#followStream(stream),
  }) as [string, (message: unknown) => void][];

  constructor(observer: ClientObserver) {
    this.#observer = observer;
  }

  start(): void {
    const { subscribe } = builtin('node:diagnostics_channel');
    for (const [name, subscriber] of this.#subscribers) subscribe(name, subscriber);
    if (this.#needsPatches) this.#patchHTTP();
  }

  stop(): void {
    const { unsubscribe } = builtin('node:diagnostics_channel');
    for (const [name, subscriber] of this.#subscribers) unsubscribe(name, subscriber);
    undoPatches(this);
  }

  /** To be called whenever an HTTP/2 client may have appeared. Loading that module only to patch it would cost every test. */
  watchSessions(): void {
    if (!this.#needsPatches || !isHTTP2Loaded()) return;
    type Request = (this: ClientHttp2Session, ...args: unknown[]) => ClientHttp2Stream;
    patchMethod<Request>(
      sessionPrototype(),
      'request',
      (original, session, args) => {
        const stream = original.apply(session, args);
        this.#followStream(stream);
        return stream;
      },
      this,
    );
  }

  #patchHTTP(): void {
    const http = builtin('node:http');
    patchMethod<(this: Agent, request: ClientRequest) => unknown>(
      http.Agent.prototype,
      'addRequest',
      (original, agent, args) => {
        this.#followRequest(args[0]);
        return original.apply(agent, args);
      },
      this,
    );
    // A request that has no agent, or one of another class, is met when it gets its socket.
    patchMethod<(this: ClientRequest) => unknown>(
      http.ClientRequest.prototype,
      'onSocket',
      (original, request, args) => {
        this.#followRequest(request);
        return original.apply(request, args);
      },
      this,
    );
  }

  #followRequest(request: ClientRequest): void {
    keepClientsOnRealTime();
    const observer = this.#observer;
    if (observer.knows(request) || request.destroyed || request.method === 'CONNECT') return;
    observer.begun(request, httpCall(request));
    request.once('close', () => observer.abandoned(request));
    request.once('socket', (socket: Socket) => {
      if (!socket.connecting) observer.sent(request, socket);
      else socket.prependOnceListener('connect', () => observer.sent(request, socket));
    });
  }

  #followStream(stream: ClientHttp2Stream): void {
    const observer = this.#observer;
    const { session } = stream;
    // undici has told of its request already.
    if (!session || observer.knows(stream) || isUndiciSession(session)) return;
    observer.begun(stream, http2Call(stream));
    stream.once('response', () => observer.answered(stream)).once('close', () => observer.abandoned(stream));
    if (!stream.pending) observer.sent(stream, session.socket);
    else stream.once('ready', () => observer.sent(stream, session.socket));
  }
}
