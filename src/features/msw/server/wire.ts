import type { Socket } from 'node:net';
import type { Action } from '../../../core/stubs/stub-entry.js';
import { pairsOf } from '../../../http/request/headers-view.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import type { ResponseWriter, Upgrade } from '../../../http/response/response-writer.js';
import { DIRECT } from '../../../network/intercept/client-sockets.js';
import { type Endpoint, endpointOfURL, withoutBrackets } from '../../../network/intercept/endpoint.js';
import type { Network } from '../../../network/intercept/network.js';
import { pipePaths } from '../../../network/intercept/pipes.js';
import { reportBlocked, rules } from '../../../network/intercept/rules.js';
import type { Receiver } from '../../../network/server/receiver.js';
import { builtin } from '../../../platform/load.js';
import { responseUnderWay } from '../../../platform/node-internals.js';

/** Does with real connections what msw does without any. */
export class Wire {
  readonly #receiver: Receiver;
  readonly #network: Network;
  readonly #passThrough: (socketPath?: string) => Action;

  /** The action of `passThrough` rejects if the origin cannot be reached. */
  constructor(receiver: Receiver, network: Network, passThrough: (socketPath?: string) => Action) {
    this.#receiver = receiver;
    this.#network = network;
    this.#passThrough = passThrough;
  }

  /** Sends `request` where the client meant `arrived` to go. Rejects with the error that the client would have met. */
  async passOn(arrived: RequestRecord, request: RequestRecord, writer: ResponseWriter): Promise<void> {
    const endpoint = endpointOfURL(request.origin);
    const socketPath = this.#pipeOf(arrived);
    const blocks = [...rules().blocks].filter((block) => endpoint && !block.allows(endpoint));
    if (endpoint && !socketPath && blocks.length > 0) throw reportBlocked(blocks, endpoint);
    if (endpoint && arrived.isHandshake)
      writer.upgrade?.((client) => joinToOrigin(client, request, endpoint, socketPath));
    else await this.#passThrough(socketPath).perform(request, writer);
  }

  /** The client is in this thread, so it can be given an error that no server could send. */
  failClient(request: RequestRecord, error: Error): void {
    this.#clientOf(request)?.destroy(error);
  }

  /** Keeps Node from adding `Date`, `Connection` and `Keep-Alive` to a response. HTTP/1.1 stays open without them. */
  omitOwnHeaders(request: RequestRecord): void {
    const socket = request.httpVersion === '1.1' ? this.#receiver.socketOf(request) : undefined;
    const response = socket && responseUnderWay(socket);
    if (!response || response.headersSent) return;
    response.sendDate = false;
    if (response.shouldKeepAlive) response.removeHeader('connection');
  }

  #clientOf(request: RequestRecord): Socket | undefined {
    const socket = this.#receiver.socketOf(request);
    return socket && this.#network.clientOf(socket);
  }

  #pipeOf(request: RequestRecord): string | undefined {
    const client = this.#clientOf(request);
    if (!client || !pipePaths().has(client)) return undefined;
    const path = pipePaths().get(client);
    if (path !== undefined) return path;
    throw new Error('This request cannot be passed on, since its Unix socket was connected before listen().');
  }
}

/** Leaves a WebSocket's handshake, and all that follows it, to the client and the origin. */
function joinToOrigin(
  { socket, early }: Upgrade,
  request: RequestRecord,
  endpoint: Endpoint,
  path?: string,
): true {
  const options = { host: withoutBrackets(endpoint.host), port: endpoint.port, path, [DIRECT]: true };
  const servername = builtin('node:net').isIP(options.host) ? undefined : options.host;
  const origin: Socket = endpoint.secure
    ? builtin('node:tls').connect({ ...options, servername })
    : builtin('node:net').connect(options);
  const lines = pairsOf(request.headerLines).map(([name, value]) => `${name}: ${value}\r\n`);
  origin.write(`GET ${request.path}${request.search} HTTP/1.1\r\n${lines.join('')}\r\n`, 'latin1');
  origin.write(early);
  origin.on('error', () => socket.destroy()).unref();
  socket.on('close', () => origin.destroy());
  socket.pipe(origin).pipe(socket);
  return true;
}
