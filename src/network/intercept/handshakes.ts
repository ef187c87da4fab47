import type { Socket } from 'node:net';
import type { Server, TLSSocket } from 'node:tls';
import { builtin } from '../../platform/load.js';
import { socketUnder } from '../../platform/node-internals.js';
import { certificateFor } from './authority.js';

export interface TLSHost {
  /** An address of IPv6 has no brackets. */
  readonly name: string;
  readonly asksForCertificate: boolean;
}

export interface Outcome {
  secured(socket: TLSSocket): void;
  failed(error: Error): void;
}

/** They outlive a test, since making one costs a tenth of it. They have no port, and keep nothing of a connection. */
const servers = new Map<string, Server>();
const outcomes = new WeakMap<Socket, Outcome>();

/** Answers a client's TLS handshake as that host would. */
export function shakeHands(socket: Socket, host: TLSHost, outcome: Outcome): void {
  const key = `${host.name} ${host.asksForCertificate}`;
  const server = servers.get(key) ?? newServer(host);
  servers.set(key, server);
  outcomes.set(socket, outcome);
  server.emit('connection', socket);
}

function newServer({ name, asksForCertificate }: TLSHost): Server {
  const outcomeOf = (socket: TLSSocket): Outcome | undefined => outcomes.get(socketUnder(socket) ?? socket);
  return builtin('node:tls')
    .createServer({
      ...certificateFor(name),
      ALPNProtocols: ['h2', 'http/1.1'],
      requestCert: asksForCertificate,
      rejectUnauthorized: false,
      // A resumed session shows no certificate, by which the client's check is waived.
      secureOptions: builtin('node:crypto').constants.SSL_OP_NO_TICKET,
    })
    .on('secureConnection', (socket) => outcomeOf(socket)?.secured(socket))
    .on('tlsClientError', (error, socket) => outcomeOf(socket.destroy())?.failed(error));
}
