import type { Http2Session } from 'node:http2';
import type { AddressInfo, Server, Socket } from 'node:net';
import { ignore } from '../platform/kinds.js';
import { builtin } from '../platform/load.js';
import { listenAtOnce, missingMember } from '../platform/node-internals.js';
import { createListener, type Protocol } from '../server/listener.js';
import { ownPorts } from '../server/own-ports.js';
import { dropBadPort } from '../server/ports.js';
import type { Receiver } from '../server/receiver.js';
import { certificateFor } from './authority.js';
import { withoutBrackets } from './endpoint.js';

type Kind = 'tls' | 'http2' | 'http1';

const TLS_HANDSHAKE = 0x16;

function kindOf(firstBytes: Buffer): Kind {
  if (firstBytes[0] === TLS_HANDSHAKE) return 'tls';
  return firstBytes.toString('latin1', 0, 4) === 'PRI ' ? 'http2' : 'http1';
}

/** Serves connections as another host would, in whichever protocol their first bytes show. */
export class OriginServer {
  readonly #listeners = new Map<Kind, Server>();
  readonly #sessions = new Set<Http2Session>();

  constructor(
    private readonly host: string,
    private readonly originFor: (secure: boolean) => string,
    private readonly receiver: Receiver,
    private readonly asksForCertificate: boolean,
  ) {}

  accept(socket: Socket): void {
    socket.once('readable', () => {
      const start = socket.read() as Buffer | null;
      if (!start) {
        socket.destroy();
        return;
      }
      socket.unshift(start);
      this.#listenerFor(kindOf(start)).emit('connection', socket);
    });
  }

  /** Lets the streams under way finish, and takes no more. */
  closeSessions(): void {
    for (const session of this.#sessions) session.close();
  }

  #listenerFor(kind: Kind): Server {
    let listener = this.#listeners.get(kind);
    if (listener) return listener;
    const origin = this.originFor(kind === 'tls');
    const protocol = { tls: kind === 'tls' ? this.#tls() : undefined, http2: kind !== 'http1' };
    listener = createListener(protocol, this.receiver, () => origin);
    listener.on('session', (session: Http2Session) =>
      this.#sessions.add(session.once('close', () => this.#sessions.delete(session))),
    );
    this.#listeners.set(kind, listener);
    return listener;
  }

  #tls(): Protocol['tls'] {
    return {
      ...certificateFor(withoutBrackets(this.host)),
      requestCert: this.asksForCertificate,
      rejectUnauthorized: false,
      // A resumed session shows no certificate, by which the client's check is waived.
      secureOptions: builtin('node:crypto').constants.SSL_OP_NO_TICKET,
    };
  }
}

/** A further port of a server, on 127.0.0.1. It is open when this returns, so no request can slip by meanwhile. */
export function openPort(
  receiver: Receiver,
  accept: (socket: Socket) => void,
): { port: number; close(): void } {
  const listener = builtin('node:net')
    .createServer({ noDelay: true, allowHalfOpen: true })
    .on('error', ignore);
  receiver.connections.watch(listener);
  listener.on('connection', accept);
  do {
    if (!listenAtOnce(listener, 0)) throw missingMember('net.Server#_listen2');
  } while (dropBadPort(listener));
  const port = (listener.unref().address() as AddressInfo | null)?.port;
  if (port === undefined)
    throw new Error('webmocks cannot open a port on 127.0.0.1. Are too many files open?');
  ownPorts().set(port, '127.0.0.1');
  return {
    port,
    close() {
      ownPorts().delete(port);
      listener.close();
      receiver.drain(port);
    },
  };
}
