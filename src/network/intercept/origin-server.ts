import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2Session } from 'node:http2';
import type { Server, Socket } from 'node:net';
import { builtin } from '../../platform/load.js';
import { describeFailedHandshake } from '../server/client-errors.js';
import { createListener } from '../server/listener.js';
import { ownPorts } from '../server/own-ports.js';
import { openFreePort } from '../server/ports.js';
import type { Receiver } from '../server/receiver.js';
import { startsTLS } from '../server/starts-tls.js';
import { withoutBrackets } from './endpoint.js';
import { shakeHands } from './handshakes.js';

type Version = 'http2' | 'http1';

/** Our own connections start with this where the client spoke TLS, or would have, and its requests come in clear text. */
export const AS_IF_SECURE = '\0';

export interface Host {
  readonly name: string;
  /** Nothing, if this host is not reached that way. */
  originFor(secure: boolean): string | undefined;
  readonly asksForCertificate: boolean;
}

function kindOf(firstBytes: Buffer): Version | 'tls' {
  if (startsTLS(firstBytes)) return 'tls';
  return firstBytes.toString('latin1', 0, 4) === 'PRI ' ? 'http2' : 'http1';
}

/** Serves connections as another host would, in whichever protocol their first bytes show. */
export class OriginServer {
  readonly #listeners = new Map<string, Server>();
  readonly #sessions = new Set<Http2Session>();
  #isClosing = false;
  readonly #host: Host;
  readonly #receiver: Receiver;

  constructor(host: Host, receiver: Receiver) {
    this.#host = host;
    this.#receiver = receiver;
  }

  accept(socket: Socket, isVouchedFor = false): void {
    socket.once('readable', () => {
      const first = socket.read() as Buffer | null;
      if (first?.[0] !== AS_IF_SECURE.charCodeAt(0) || isVouchedFor)
        return this.#serve(socket, first, isVouchedFor);
      if (first.length > 1) this.#serve(socket, first.subarray(1), true);
      else this.accept(socket, true);
    });
  }

  /** Lets the exchanges under way finish. A connection that is still on its way gets one. */
  beginClosing(): void {
    this.#isClosing = true;
    for (const session of this.#sessions) session.close();
  }

  #serve(socket: Socket, start: Buffer | null, isVouchedFor: boolean): void {
    const kind = start && kindOf(start);
    const origin = kind && this.#host.originFor(kind === 'tls' || isVouchedFor);
    if (origin) {
      socket.unshift(start);
      if (kind === 'tls') this.#serveTLS(socket, origin);
      else this.#listenerFor(kind, origin).emit('connection', socket);
      return;
    }
    if (kind)
      this.#receiver.handler.note(
        `A client sent clear text to ${this.#host.originFor(true)}, and was refused. Use https://.`,
      );
    socket.destroy();
  }

  #serveTLS(socket: Socket, origin: string): void {
    const host = { ...this.#host, name: withoutBrackets(this.#host.name) };
    shakeHands(socket, host, {
      secured: (secure) => {
        const version = secure.alpnProtocol === 'h2' ? 'http2' : 'http1';
        this.#listenerFor(version, origin).emit('connection', secure.setMaxListeners(0));
      },
      failed: (error) => this.#receiver.handler.note(describeFailedHandshake(error)),
    });
  }

  #listenerFor(version: Version, origin: string): Server {
    const key = `${version} ${origin}`;
    const listener = this.#listeners.get(key) ?? this.#newListener(version, origin);
    this.#listeners.set(key, listener);
    return listener;
  }

  #newListener(version: Version, origin: string): Server {
    const protocol = { http2: version === 'http2', wantsCertificate: this.#host.asksForCertificate };
    const listener = createListener(protocol, this.#receiver, () => origin);
    listener.on('session', (session: Http2Session) =>
      this.#sessions.add(session.once('close', () => this.#sessions.delete(session))),
    );
    return listener.prependListener(
      'request',
      (request: IncomingMessage | Http2ServerRequest, response: ServerResponse) => {
        if (!this.#isClosing) return;
        if ('stream' in request) request.stream.session?.close();
        else response.shouldKeepAlive = false;
      },
    );
  }
}

export interface Port {
  readonly port: number;
  /** Takes no more connections. A second call does nothing. */
  close(): void;
}

/** A further port of a server, on 127.0.0.1. It is open when this returns, so no request can slip by meanwhile. */
export function openPort(receiver: Receiver, accept: (socket: Socket) => void): Port {
  const listener = builtin('node:net').createServer({ noDelay: true, allowHalfOpen: true });
  receiver.connections.watch(listener);
  // The client's end keeps a process alive for as long as it waits. This one would do so while it is idle too.
  listener.on('connection', (socket) => accept(socket.unref()));
  const port = openFreePort(listener.unref());
  ownPorts().set(port, '127.0.0.1');
  return {
    port,
    close() {
      if (!listener.listening) return;
      ownPorts().delete(port);
      listener.close();
    },
  };
}
