import type { Server, Socket } from 'node:net';
import { ignore } from '../../platform/kinds.js';
import type { Fault } from '../../http/response/response-writer.js';
import type { Transport } from './transport.js';

const GARBAGE = 'This is not HTTP, on purpose.\r\n\r\n';
// A PING that names a stream, which is illegal. On text alone, Node's HTTP/2 client would hang rather than fail.
const BROKEN_FRAME = '\0\0\x08\x06\0\0\0\0\x01';

/** Every open TCP connection of one server, under whatever TLS and HTTP/2 put on top of it. */
export class Connections {
  readonly #sockets = new Set<Socket>();
  #handshakes = 0;
  #accepted = 0;

  watch(listener: Server): void {
    listener.on('connection', (socket) => this.add(socket));
  }

  add(socket: Socket): void {
    if (this.#sockets.has(socket)) return;
    this.#sockets.add(socket);
    this.#accepted++;
    socket.setMaxListeners(0);
    socket.on('error', ignore).on('close', () => this.#sockets.delete(socket));
  }

  /** A number that changes whenever a connection is accepted, read from or closed. */
  progress(): number {
    return [...this.#sockets].reduce((sum, { bytesRead }) => sum + bytesRead, this.#accepted);
  }

  /** Whether a connection has yet to finish its TLS handshake. */
  get handshaking(): boolean {
    return this.#handshakes > 0;
  }

  watchHandshakes(listener: Server): void {
    listener.on('connection', () => this.#handshakes++);
    for (const event of ['secureConnection', 'tlsClientError']) listener.on(event, () => this.#handshakes--);
  }

  /** Those that came in on one port. */
  at(port: number): Socket[] {
    return [...this.#sockets].filter(({ localPort }) => localPort === port);
  }

  /** The TCP socket under an exchange. */
  under(transport: Transport): Socket | undefined {
    const { remotePort, remoteAddress, localPort } = transport.socket;
    return this.at(localPort!).find(
      (it) => it.remotePort === remotePort && it.remoteAddress === remoteAddress,
    );
  }

  /** Breaks the connection that an exchange is on. */
  break(transport: Transport, fault: Exclude<Fault, 'hang'>): void {
    const tcp = this.under(transport);
    if (!tcp) return transport.destroy();
    if (fault === 'reset') {
      tcp.resetAndDestroy();
      return;
    }
    // An HTTP/2 session owns its socket, so that leaves only the TCP one.
    const http2 = transport.httpVersion === '2.0';
    const socket = http2 ? tcp : transport.socket;
    if (fault === 'garbage') socket.write(http2 ? BROKEN_FRAME + GARBAGE : GARBAGE);
    // The close waits for the client's, since closing with bytes unread would send a reset.
    socket.end();
  }

  destroyAll(): void {
    for (const socket of this.#sockets) socket.destroy();
    this.#sockets.clear();
  }
}
