import { type Endpoint, endpointOfURL } from '../../intercept/endpoint.js';
import { Network } from '../../intercept/network.js';
import type { Destination } from '../../intercept/rules.js';
import { ignore } from '../../../platform/kinds.js';
import type { Handler } from '../../server/handler.js';
import { Server } from '../../server/server.js';
import { Verifier } from '../../../core/verification/verifier.js';
import { CAUSE_HEADER, forwardRequest } from './forward-request.js';

/** Says where the requests of a preloaded process go. */
export interface Directions {
  /** A name for whoever has caused a request, or else the code that is running. */
  causeOf(request: object | undefined): string;
  destinationFor(cause: string | undefined, endpoint: Endpoint): Destination;
}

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
 * with them, and each HTTP/1 request is relayed from there byte for byte. An HTTP/2 request goes on once its body is whole.
 */
export function forwardingNetwork(directions: Directions): Network {
  const server = serverAnswering((request, writer) => {
    const endpoint = endpointOfURL(request.origin);
    const [cause] = request.headerValues(CAUSE_HEADER);
    if (endpoint) forwardRequest(request, writer, directions.destinationFor(cause, endpoint));
    else writer.fail('close');
  });
  return new Network(server, new Verifier(), {
    destinationOf: (request, endpoint) => directions.destinationFor(directions.causeOf(request), endpoint),
    headersOfStream: () => ({ [CAUSE_HEADER]: directions.causeOf(undefined) }),
  });
}

/** A server with no stubs and no history, which gives each whole request to `answer`. */
export function serverAnswering(answer: Handler['answer']): Server {
  return new Server(SERVER, {
    answer,
    finishHead: (head) => head,
    record: ignore,
    refused: ignore,
    responded: ignore,
    finished: ignore,
    overLimit: ignore,
    note: ignore,
  });
}
