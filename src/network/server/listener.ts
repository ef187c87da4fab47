import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import type { Server, Socket } from 'node:net';
import type { TlsOptions } from 'node:tls';
import { builtin } from '../../platform/load.js';
import { parseURL } from '../../platform/parse-url.js';
import { messageClassUpgrading, responseUnderWay } from '../../platform/node-internals.js';
import { handshakeTransport, isHandshake, responseOn } from './bare-socket.js';
import { MAX_HEADER_BYTES, watchClientErrors } from './client-errors.js';
import { Http1Transport } from './http1-transport.js';
import { HTTP2_OPTIONS, warnOfResetLimit } from './http2-limits.js';
import { Http2Transport } from './http2-transport.js';
import type { Receiver } from './receiver.js';
import type { Transport } from './transport.js';

export interface Protocol {
  readonly tls?: TlsOptions;
  readonly http2?: boolean;
  readonly tunnel?: Tunnel;
  /** Whether the clients of TLS connections have been asked for a certificate. By default, as `tls` says. */
  readonly wantsCertificate?: boolean;
}

// No timeouts, because a test paused in a debugger must find its connections as it left them.
const HTTP1 = {
  maxHeaderSize: MAX_HEADER_BYTES,
  requireHostHeader: false,
  keepAliveTimeout: 0,
  requestTimeout: 0,
  headersTimeout: 0,
  noDelay: true,
  // A Node that does not know this option asks the class of its requests instead.
  shouldUpgradeCallback: leavesHTTP,
};

/** Takes over a `CONNECT`, which would otherwise be answered as any request is. */
export type Tunnel = (authority: string, socket: Socket) => void;

/** One of Node's servers, not yet listening, that passes every request to `receiver`. */
export function createListener(
  { tls, http2, tunnel, wantsCertificate = tls?.requestCert === true }: Protocol,
  receiver: Receiver,
  origin: () => string,
): Server {
  const listener = Object.assign(createServer(tls, http2), { maxHeadersCount: 0 });
  /** A proxy's requests look as they would at their origin. */
  const takeOrigin = (request: IncomingMessage): string => {
    const named = tunnel && /^https?:\/\/[^/?]+/i.exec(request.url!)?.[0];
    if (named) request.url = request.url!.slice(named.length).replace(/^(?!\/)/, '/');
    return named ? (parseURL(named)?.origin ?? named) : origin();
  };
  const receive = (request: IncomingMessage, response: ServerResponse, expectsContinue = false): void => {
    const from = takeOrigin(request);
    receiver.receive(transportOf(request, response), from, wantsCertificate, expectsContinue);
  };

  listener.on('request', receive).on('checkExpectation', receive);
  listener.on('checkContinue', (request: IncomingMessage, response: ServerResponse) =>
    receive(request, response, true),
  );
  listener.on('connect', (request: IncomingMessage, second: Socket | ServerResponse, early?: Buffer) => {
    if (request.httpVersionMajor === 2) return receive(request, second as ServerResponse);
    const socket = second as Socket;
    if (!tunnel) return receive(request, responseOn(request, socket));
    if (early?.length) socket.unshift(early);
    tunnel(request.url!, socket);
  });
  listener.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    const from = takeOrigin(request);
    receiver.receive(handshakeTransport(request, socket, head), from, wantsCertificate);
  });
  listener.on('secureConnection', (socket: Socket) => socket.setMaxListeners(0));
  if (http2) warnOfResetLimit(listener);
  watchClientErrors(listener, receiver, origin);
  return listener;
}

let messageClass: typeof IncomingMessage | undefined;

function createServer(tls: TlsOptions | undefined, http2: boolean | undefined): Server {
  const IncomingMessage = (messageClass ??= messageClassUpgrading(leavesHTTP));
  const options = { ...HTTP1, ...tls, IncomingMessage };
  if (!http2)
    return tls ? builtin('node:https').createServer(options) : builtin('node:http').createServer(options);
  if (!tls) return builtin('node:http2').createServer(HTTP2_OPTIONS);
  // A Node without `http1Options` takes only the class for the HTTP/1.1 side, but reads the rest as properties.
  const http1 = { allowHTTP1: true, http1Options: options, Http1IncomingMessage: IncomingMessage };
  return Object.assign(
    builtin('node:http2').createSecureServer({ ...HTTP2_OPTIONS, ...tls, ...http1 }),
    HTTP1,
  );
}

/** Whether a request's socket is handed over. Behind a response that is still under way, the socket is not free for that. */
function leavesHTTP(request: IncomingMessage): boolean {
  return (request.method === 'CONNECT' || isHandshake(request)) && !responseUnderWay(request.socket);
}

function transportOf(request: IncomingMessage, response: ServerResponse): Transport {
  if (request.httpVersionMajor !== 2 || !('stream' in request)) return new Http1Transport(request, response);
  return new Http2Transport(
    request as unknown as Http2ServerRequest,
    response as unknown as Http2ServerResponse,
  );
}
