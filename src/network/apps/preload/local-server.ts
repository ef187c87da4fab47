import type { IncomingMessage } from 'node:http';
import { connectDirectly } from '../../intercept/client-sockets.js';
import { type Endpoint, endpointOfURL } from '../../intercept/endpoint.js';
import { Network } from '../../intercept/network.js';
import type { Destination } from '../../intercept/rules.js';

import { ignore } from '../../../platform/kinds.js';
import { builtin } from '../../../platform/load.js';
import { pairsOf } from '../../../http/request/headers-view.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import type { ResponseWriter } from '../../../http/response/response-writer.js';
import type { Handler } from '../../server/handler.js';
import { Server } from '../../server/server.js';
import { Verifier } from '../../../core/verification/verifier.js';

/** Says where the requests of a preloaded process go. */
export interface Directions {
  /** A name for whoever has caused a request, or else the code that is running. */
  causeOf(request: object | undefined): string | undefined;
  destinationFor(cause: string | undefined, endpoint: Endpoint): Destination;
}

/** Takes an HTTP/2 request's cause to the server in this process, and no further. */
const CAUSE = 'x-webmocks-cause';

const SERVER = {
  host: '127.0.0.1',
  port: 0,
  portFrom: undefined,
  https: undefined,
  http2: false,
  maxBodyBytes: Infinity,
};

/**
 * The intercept of a process that has no `WebMock`. Its clients connect to a server of its own, which only shakes hands
 * with them, and each HTTP/1 request is relayed from there byte for byte.
 */
export function forwardingNetwork(directions: Directions): Network {
  // Sessions are watched only if their module has been loaded.
  builtin('node:http2');
  const handler: Handler = {
    answer: (request, writer) => forwardStream(request, writer, directions),
    finishHead: (head) => head,
    ...{
      record: ignore,
      refused: ignore,
      responded: ignore,
      finished: ignore,
      overLimit: ignore,
      note: ignore,
    },
  };
  return new Network(new Server(SERVER, handler), new Verifier(), {
    destinationOf: (request, endpoint) => directions.destinationFor(directions.causeOf(request), endpoint),
    headersOfStream: () => ({ [CAUSE]: directions.causeOf(undefined) ?? '' }),
  });
}

/** An HTTP/2 request goes on as HTTP/1.1, once its body is whole. */
function forwardStream(request: RequestRecord, writer: ResponseWriter, directions: Directions): void {
  const endpoint = endpointOfURL(request.origin);
  if (!endpoint) return writer.fail('close');
  const { port, preamble } = directions.destinationFor(request.headerValues(CAUSE)[0] || undefined, endpoint);
  const socket = connectDirectly(port);
  socket.write(preamble);
  const lines = pairsOf(request.headerLines).filter(([name]) => name !== CAUSE && name !== 'content-length');
  if (request.rawBody.length > 0) lines.push(['content-length', String(request.rawBody.length)]);
  const options = {
    method: request.method,
    path: request.requestURI,
    headers: lines.flat(),
    createConnection: () => socket,
  };
  const sent = builtin('node:http').request(
    options as object,
    (response) => void relayAnswer(response, writer).catch(() => writer.fail('close')),
  );
  sent.on('error', () => writer.fail('reset')).end(request.rawBody);
  request.signal.addEventListener('abort', () => sent.destroy());
}

async function relayAnswer(response: IncomingMessage, writer: ResponseWriter): Promise<void> {
  // The transport reads these only when the body has ended.
  const trailers: string[] = [];
  writer.open({
    status: response.statusCode ?? 502,
    reason: undefined,
    headers: response.rawHeaders,
    trailers,
  });
  for await (const piece of response) await writer.write(piece as Buffer);
  trailers.push(...response.rawTrailers);
  writer.end();
  response.socket?.destroy();
}
