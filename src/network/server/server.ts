import type { Server as Listener } from 'node:net';
import type { TlsOptions } from 'node:tls';
import { ignore, messageOf } from '../../platform/kinds.js';
import { nextTurn } from '../../platform/timers.js';
import type { Undo } from '../../platform/undo.js';
import { begunRequests } from './begun-requests.js';
import type { Handler } from './handler.js';
import { loopbackCertificate } from './certificate.js';
import { Connections } from './connections.js';
import { createListener } from './listener.js';
import { ownPorts } from './own-ports.js';
import { bind, type PortChoice } from './ports.js';
import { Receiver } from './receiver.js';

export interface ServerOptions extends PortChoice {
  readonly maxBodyBytes: number;
  /** With no `cert`, one is made. */
  readonly https: TlsOptions | undefined;
  readonly http2: boolean;
}

/** The ports and sockets of one `WebMock`. */
export class Server {
  readonly receiver: Receiver;
  /** These stay after a stop. */
  port: number | undefined;
  baseURL: string | undefined;
  origin = '';
  #certificate: string | undefined;
  #listener: Listener | undefined;
  #stopWatchingClients: Undo | undefined;
  readonly #options: ServerOptions;

  constructor(options: ServerOptions, handler: Handler) {
    this.#options = options;
    this.receiver = new Receiver(handler, new Connections(), options.maxBodyBytes);
  }

  get isListening(): boolean {
    return this.#listener !== undefined;
  }

  /** In PEM. Nothing before the start. */
  get certificate(): string | undefined {
    if (this.port === undefined || this.#certificate !== undefined) return this.#certificate;
    throw new Error(
      'This WebMock has no certificate, because it serves plain HTTP. Start it with { https: true }.',
    );
  }

  async start(): Promise<void> {
    const { host, https, http2 } = this.#options;
    const tls = https && !https.cert ? { ...https, ...loopbackCertificate() } : https;
    let listener: Listener;
    try {
      listener = createListener({ tls, http2 }, this.receiver, () => this.origin);
    } catch (error) {
      throw new TypeError(
        `The https key and certificate cannot be used: ${messageOf(error)}. Each must be PEM text, not a path.`,
        { cause: error },
      );
    }
    this.receiver.connections.watch(listener);
    if (tls) this.receiver.connections.watchHandshakes(listener);
    this.port = await bind(listener, this.#options, this.port);
    // Once listening, an error is a failed accept, which the client hears of.
    this.#listener = listener.on('error', ignore);
    this.#stopWatchingClients = begunRequests.watch();
    ownPorts().set(this.port, hostForURL(host));
    this.#certificate = (tls?.cert as string | Buffer | undefined)?.toString();
    this.baseURL = `${tls ? 'https' : 'http'}://${hostForURL(host)}:${this.port}`;
    this.origin = this.port === (tls ? 443 : 80) ? new URL(this.baseURL).origin : this.baseURL;
  }

  async stop(): Promise<void> {
    if (this.#listener?.close()) ownPorts().delete(this.port!);
    this.#listener = undefined;
    this.#stopWatchingClients?.();
    this.#stopWatchingClients = undefined;
    this.receiver.abandonAll();
    this.receiver.connections.destroyAll();
    // A client in this process needs a turn of the event loop to read the close, and another to take the
    // socket out of its pool. Otherwise it sends its next request to a restarted server on the dead one.
    await nextTurn();
    await nextTurn();
  }
}

/** An address that means "all interfaces" is none to connect to. */
function hostForURL(host: string): string {
  if (host === '0.0.0.0') return '127.0.0.1';
  if (host === '::') return '[::1]';
  return host.includes(':') ? `[${host}]` : host;
}
