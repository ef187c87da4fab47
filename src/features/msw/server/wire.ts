import type { Socket } from 'node:net';
import type { Action } from '../../../core/stubs/stub-entry.js';
import { pairsOf } from '../../../http/request/headers-view.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import type { ResponseWriter, Upgrade } from '../../../http/response/response-writer.js';
import { DIRECT } from '../../../network/intercept/client-sockets.js';
import { type Endpoint, endpointOfURL, withoutBrackets } from '../../../network/intercept/endpoint.js';
import type { Network } from '../../../network/intercept/network.js';
import { blockError, rules } from '../../../network/intercept/rules.js';
import type { Receiver } from '../../../network/server/receiver.js';
import { builtin } from '../../../platform/load.js';
import { responseUnderWay } from '../../../platform/node-internals.js';

/** Does with real connections what msw does without any. */
export class Wire {
  readonly #receiver: Receiver;
  readonly #network: Network;
  readonly #passThrough: () => Action;

  /** The action of `passThrough` rejects if the origin cannot be reached. */
  constructor(receiver: Receiver, network: Network, passThrough: () => Action) {
    this.#receiver = receiver;
    this.#network = network;
    this.#passThrough = passThrough;
  }

  /** Sends a request to its real origin. Rejects with the error that its client would have met. */
  async passOn(request: RequestRecord, writer: ResponseWriter): Promise<void> {
    const endpoint = endpointOfURL(request.origin);
    const blocks = [...rules().blocks].filter((block) => endpoint && !block.allows(endpoint));
    if (endpoint && blocks.length > 0) throw blockError(blocks, endpoint);
    if (endpoint && request.isHandshake)
      writer.upgrade?.((client) => joinToOrigin(client, request, endpoint));
    else await this.#passThrough().perform(request, writer);
  }

  /** The client is in this thread, so it can be given an error that no server could send. */
  failClient(request: RequestRecord, error: Error): void {
    const socket = this.#receiver.socketOf(request);
    if (socket) this.#network.clientOf(socket)?.destroy(error);
  }

  /** Keeps Node from adding `Date`, `Connection` and `Keep-Alive` to a response. HTTP/1.1 stays open without them. */
  omitOwnHeaders(request: RequestRecord): void {
    const socket = request.httpVersion === '1.1' ? this.#receiver.socketOf(request) : undefined;
    const response = socket && responseUnderWay(socket);
    if (!response || response.headersSent) return;
    response.sendDate = false;
    if (response.shouldKeepAlive) response.removeHeader('connection');
  }
}

/** Leaves a WebSocket's handshake, and all that follows it, to the client and the origin. */
function joinToOrigin({ socket, early }: Upgrade, request: RequestRecord, endpoint: Endpoint): true {
  const options = { host: withoutBrackets(endpoint.host), port: endpoint.port, [DIRECT]: true };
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
