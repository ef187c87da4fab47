import type { Server, Socket } from 'node:net';
import { allowHalfOpenClients, responseUnderWay } from '../../platform/node-internals.js';
import { TRUST_FIX } from '../../core/reporting/fixes.js';
import { RequestRecord } from '../../http/request/request-record.js';
import type { Receiver } from './receiver.js';
import { startsTLS } from './starts-tls.js';

export const MAX_HEADER_BYTES = 1024 * 1024;

const TLS_TO_PLAIN =
  'A client sent TLS to this plain port. Use http://, as webMock.baseURL does, or start with { https: true }.';

type ParseError = NodeJS.ErrnoException & { rawPacket?: Buffer; bytesParsed?: number; reason?: string };

/** Answers what Node's parser refuses, and leaves word of what is no request at all. */
export function watchClientErrors(listener: Server, receiver: Receiver, origin: () => string): void {
  const { handler } = receiver;
  // Node would take every client that stops sending for gone. `closeUnlessAwaited` finds out which have.
  allowHalfOpenClients(listener);
  listener.on('clientError', (error: ParseError, socket: Socket) => {
    // Node reports each further packet of a connection that has been answered already.
    if (socket.writableEnded) return;
    const malformed = error.code?.startsWith('HPE_') && error.code !== 'HPE_INVALID_EOF_STATE';
    if (malformed) refuse(error, socket, receiver, origin());
    else socket.destroy();
  });

  listener.on('tlsClientError', (error: Error) => handler.note(describeFailedHandshake(error)));

  listener.on('sessionError', ({ code, errno }: ParseError) => {
    const BAD_CLIENT_MAGIC = -903;
    const TOO_MANY_CONTINUATIONS = -905;
    if (code !== 'ERR_HTTP2_ERROR') return;
    if (errno === TOO_MANY_CONTINUATIONS)
      handler.overLimit(
        "An HTTP/2 session was closed: a request's headers are past Node's limit of about 144 KiB.",
      );
    if (errno !== BAD_CLIENT_MAGIC) return;
    handler.note(
      'A client did not speak HTTP/2 to this cleartext HTTP/2 port. For fetch and other HTTP/1.1 clients, add { https: true }.',
    );
  });
}

export function describeFailedHandshake({ code, message }: NodeJS.ErrnoException): string {
  if (code === 'ERR_SSL_HTTP_REQUEST')
    return 'A client sent plain HTTP to this TLS port. Use https://, as webMock.baseURL does.';
  if (code === 'ERR_SSL_PEER_DID_NOT_RETURN_A_CERTIFICATE')
    return 'A client showed no certificate, which https.requestCert asks for.';
  return `A TLS handshake failed (${code ?? message}). ${TRUST_FIX}`;
}

function refuse(error: ParseError, socket: Socket, receiver: Receiver, origin: string): void {
  const tooLarge = error.code === 'HPE_HEADER_OVERFLOW';
  const why = tooLarge
    ? 'refused with 431: its headers are larger than 1 MiB'
    : `refused with 400, because it is not valid HTTP (${error.reason ?? error.code})`;
  const fate = `was ${why}.${fixFor(error)}`;
  const otherProtocol = describeOtherProtocol(error);
  const text = otherProtocol ?? `A request ${fate}`;
  if (tooLarge) receiver.handler.overLimit(text);
  receiver.handler.note(text);
  if (!otherProtocol) {
    const cause = `it ${fate.slice(0, -1)}`;
    receiver.refuseMalformed(socket, () => firstLineOf(error, origin), tooLarge ? 431 : 400, cause);
  }
  endWith(socket, tooLarge ? '431 Request Header Fields Too Large' : '400 Bad Request', `${text}\n`);
}

function endWith(socket: Socket, status: string, body: string): void {
  if (!socket.writable || responseUnderWay(socket)?.headersSent) {
    socket.destroy();
    return;
  }
  const headers = `Connection: close\r\nContent-Type: text/plain\r\nContent-Length: ${body.length}`;
  socket.end(`HTTP/1.1 ${status}\r\n${headers}\r\n\r\n${body}`);
  socket.setTimeout(1000, () => socket.destroy());
}

function describeOtherProtocol({ rawPacket }: ParseError): string | undefined {
  if (rawPacket && startsTLS(rawPacket) && rawPacket[1] === 3) return TLS_TO_PLAIN;
  if (rawPacket?.toString('latin1', 0, 14) === 'PRI * HTTP/2.0') {
    return 'A client sent HTTP/2 to this HTTP/1.1 port. Start with { http2: true }.';
  }
  return undefined;
}

function fixFor({ code }: ParseError): string {
  if (code === 'HPE_CHUNK_EXTENSIONS_OVERFLOW')
    return " Node's limit for the extensions of a chunk is 16 KiB.";
  if (code === 'HPE_INVALID_METHOD') return ' A method must be in upper case, and one that Node knows.';
  return code === 'HPE_INVALID_URL' ? ' The client must percent-encode its path and query.' : '';
}

/** The packet may start with earlier requests, or in the middle of this one. */
function firstLineOf({ code, rawPacket, bytesParsed = 0 }: ParseError, origin: string): RequestRecord {
  const packet = rawPacket?.toString('latin1') ?? '';
  // A blank line just before the error ends the request before a bad method, and else this one's own head.
  const blank = packet.lastIndexOf(
    '\r\n\r\n',
    Math.max(0, bytesParsed - (code === 'HPE_INVALID_METHOD' ? 4 : 5)),
  );
  const head = packet.slice(blank < 0 ? 0 : blank + 4);
  // After an earlier request, its body may stand before the method.
  const [, method = '', target = '', version = '1.1'] =
    /^[\r\n]*([A-Za-z-]+) +([^\r\n]+) HTTP\/(\S*)\r?\n/.exec(head) ?? [];
  const mayFollowBody = blank >= 0 && /^(?:content-length|transfer-encoding):/im.test(packet.slice(0, blank));
  return mayFollowBody
    ? new RequestRecord('', '', version, [], origin)
    : new RequestRecord(method.toUpperCase(), target, version, [], origin);
}
