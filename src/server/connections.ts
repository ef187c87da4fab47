import type { Server, Socket } from 'node:net';
import { ignore } from '../platform/kinds.js';
import type { Fault } from '../response/outlet.js';
import type { Wire } from './wire.js';

// Under HTTP/2 these bytes read as the head of a frame far larger than the protocol allows.
const GARBAGE = 'This is not HTTP, on purpose.\r\n\r\n';

/** Every open TCP connection of one server, under whatever TLS and HTTP/2 put on top of it. */
export class Connections {
  readonly #sockets = new Set<Socket>();

  watch(listener: Server): void {
    listener.on('connection', (socket) => {
      this.#sockets.add(socket);
      socket.setMaxListeners(0);
      socket.on('error', ignore).on('close', () => this.#sockets.delete(socket));
    });
    listener.on('secureConnection', (socket: Socket) => socket.setMaxListeners(0));
  }

  /** Breaks the connection that an exchange is on. */
  break(wire: Wire, fault: Exclude<Fault, 'hang'>): void {
    const { remotePort, remoteAddress, localPort } = wire.socket;
    const tcp = [...this.#sockets].find(
      (it) =>
        it.remotePort === remotePort && it.localPort === localPort && it.remoteAddress === remoteAddress,
    );
    if (!tcp) return wire.destroy();
    if (fault === 'reset') return void tcp.resetAndDestroy();
    // An HTTP/2 session owns its socket, so that leaves only the TCP one.
    const socket = wire.httpVersion === '2.0' ? tcp : wire.socket;
    // The close waits for the client's, since closing with bytes unread would send a reset.
    if (fault === 'garbage') socket.write(GARBAGE);
    socket.end();
  }

  destroyAll(): void {
    for (const socket of this.#sockets) socket.destroy();
    this.#sockets.clear();
  }
}
