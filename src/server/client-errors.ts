import type { Server, Socket } from 'node:net';
import { responseUnderWay } from '../platform/node-internals.js';
import type { Handler } from '../response/outlet.js';

export const MAX_HEADER_BYTES = 1024 * 1024;

const TLS_HANDSHAKE = 0x16;
const TLS_TO_PLAIN =
  'A client sent TLS to this plain port. Use http://, as webMock.baseURL does, or start with { https: true }.';

type ParseError = NodeJS.ErrnoException & { rawPacket?: Buffer; reason?: string };

/** Answers what is not a request, and leaves word of it for reports. */
export function watchClientErrors(listener: Server, handler: Handler): void {
  listener.on('clientError', (error: ParseError, socket: Socket) => {
    // Node reports each further packet of a connection that has been answered already.
    if (socket.writableEnded) return;
    const malformed = error.code?.startsWith('HPE_') && error.code !== 'HPE_INVALID_EOF_STATE';
    if (!malformed || !socket.writable || responseUnderWay(socket)?.headersSent) return void socket.destroy();

    const tooLarge = error.code === 'HPE_HEADER_OVERFLOW';
    const text = tooLarge
      ? 'A request was refused with 431: its headers are larger than 1 MiB.'
      : describeMalformed(error);
    if (tooLarge) handler.overLimit(text);
    handler.note(text);
    const status = tooLarge ? '431 Request Header Fields Too Large' : '400 Bad Request';
    socket.end(
      `HTTP/1.1 ${status}\r\nConnection: close\r\nContent-Type: text/plain\r\nContent-Length: ${text.length + 1}\r\n\r\n${text}\n`,
    );
    socket.setTimeout(1000, () => socket.destroy());
  });

  listener.on('tlsClientError', ({ code, message }: ParseError) => {
    if (code === 'ERR_SSL_HTTP_REQUEST') {
      handler.note('A client sent plain HTTP to this TLS port. Use https://, as webMock.baseURL does.');
    } else if (code === 'ERR_SSL_PEER_DID_NOT_RETURN_A_CERTIFICATE') {
      handler.note('A client showed no certificate, which https.requestCert asks for.');
    } else {
      const fix =
        'Does the client trust webMock.certificate, and is its own certificate, if any, signed by https.ca?';
      handler.note(`A TLS handshake failed (${code ?? message}). ${fix}`);
    }
  });

  listener.on('sessionError', ({ code, errno }: ParseError) => {
    const BAD_CLIENT_MAGIC = -903;
    if (code !== 'ERR_HTTP2_ERROR' || errno !== BAD_CLIENT_MAGIC) return;
    handler.note(
      'A client did not speak HTTP/2 to this cleartext HTTP/2 port. For fetch and other HTTP/1.1 clients, add { https: true }.',
    );
  });
}

function describeMalformed({ rawPacket, reason, code }: ParseError): string {
  if (rawPacket?.[0] === TLS_HANDSHAKE && rawPacket[1] === 3) return TLS_TO_PLAIN;
  if (rawPacket?.toString('latin1', 0, 14) === 'PRI * HTTP/2.0') {
    return 'A client sent HTTP/2 to this HTTP/1.1 port. Start with { http2: true }.';
  }
  const fix = code === 'HPE_INVALID_URL' ? ' The client must percent-encode its path and query.' : '';
  return `A request was refused with 400, because it is not valid HTTP (${reason ?? code}).${fix}`;
}
