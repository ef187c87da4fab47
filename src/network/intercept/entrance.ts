import type { Socket } from 'node:net';
import { isRecord } from '../../platform/kinds.js';
import { parseJSON } from '../../http/request/json-body.js';
import type { Receiver } from '../server/receiver.js';
import { addressOf, type Endpoint, endpointOfURL, originOf } from './endpoint.js';
import { AS_IF_SECURE, openPort, OriginServer, type Port } from './origin-server.js';

/** The first line of a connection from another process: the origin that its requests are for, or a problem to report. */
interface Greeting {
  /** A port may have passed to another server since the other process looked it up. */
  readonly key: string;
  readonly origin?: string;
  readonly problem?: string;
}

const MAX_GREETING = 10_000;

export function greeting(content: Greeting): string {
  return `${JSON.stringify(content)}\n${content.origin?.startsWith('https:') ? AS_IF_SECURE : ''}`;
}

/** Lets connections that began elsewhere reach a server as if they had come to another origin. */
export class Entrance {
  readonly #servers = new Map<string, OriginServer>();
  readonly #port: Port;
  readonly #receiver: Receiver;
  readonly #key: string;
  readonly #report: (message: string) => void;

  constructor(receiver: Receiver, key: string, report: (message: string) => void) {
    this.#receiver = receiver;
    this.#key = key;
    this.#report = report;
    this.#port = openPort(receiver, (socket) => this.#readGreeting(socket, Buffer.alloc(0)));
  }

  get port(): number {
    return this.#port.port;
  }

  /** Takes over a socket whose next bytes are for this endpoint, in TLS or not. */
  serve(socket: Socket, endpoint: Endpoint): void {
    const originFor = (secure: boolean): string => originOf({ ...endpoint, secure });
    // No certificate is asked for, since a browser would stop to let its user choose one.
    const host = { name: endpoint.host, originFor, asksForCertificate: false };
    const server = this.#servers.get(addressOf(endpoint)) ?? new OriginServer(host, this.#receiver);
    this.#servers.set(addressOf(endpoint), server);
    this.#receiver.connections.add(socket);
    server.accept(socket);
  }

  close(): void {
    this.#port.close();
  }

  #readGreeting(socket: Socket, earlier: Buffer): void {
    socket.once('readable', () => {
      const more = socket.read() as Buffer | null;
      const bytes = Buffer.concat([earlier, more ?? Buffer.alloc(0)]);
      const end = bytes.indexOf('\n');
      if (end < 0 && more && bytes.length < MAX_GREETING) return this.#readGreeting(socket, bytes);
      socket.unshift(bytes.subarray(end + 1));
      this.#admit(socket, bytes.toString('utf8', 0, Math.max(end, 0)));
    });
  }

  #admit(socket: Socket, line: string): void {
    const json = parseJSON(line);
    const sent = json.cause === undefined && isRecord(json.value.root) ? json.value.root : {};
    const { origin, problem } = sent.key === this.#key ? sent : {};
    const endpoint = typeof origin === 'string' ? endpointOfURL(origin) : undefined;
    if (typeof problem === 'string') this.#report(problem);
    if (endpoint) this.serve(socket, endpoint);
    else socket.destroy();
  }
}
