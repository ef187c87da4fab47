import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { pairsOf } from '../../http/request/headers-view.js';
import { ignore } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { MAX_HEADER_BYTES } from '../server/client-errors.js';
import { MARK } from './run-folder.js';

/** The next leg of a request's way. */
export interface Leg {
  readonly far: Socket;
  /** The id of the test, for a request to an app. */
  readonly mark?: string | undefined;
}

type Failure = NodeJS.ErrnoException & { rawPacket?: Buffer };

const ABOUT_THE_CONNECTION = /^(?:connection|keep-alive)$/i;

/**
 * Sends a request on, and its answer back as it comes. Each connection carries this one exchange, since a browser silently
 * repeats a request that fails on a connection that it has used before, which would hide a stub's fault.
 */
export function passOnRequest(
  request: IncomingMessage,
  response: ServerResponse,
  { far, mark }: Leg,
  reset: () => void,
): void {
  const near = request.socket;
  const options = {
    method: request.method,
    path: targetAtOrigin(request),
    // Told to close, a server that answers before it has read a body would reset the connection, and lose its answer.
    headers: withConnection('keep-alive', linesForOrigin(request, mark)),
    createConnection: () => far,
    // What an answer may look like is for the browser to say.
    insecureHTTPParser: true,
    maxHeaderSize: MAX_HEADER_BYTES,
  };
  const sent = builtin('node:http').request(options as object);
  sent.maxHeadersCount = 0;
  sent.on('response', (answer) => passOnAnswer(answer, response, near));
  sent.on('error', (error: Failure) => {
    // A server may answer before it has read a body, and then close.
    if (response.writableEnded) request.resume();
    else if (error.code === 'ECONNRESET' && error.syscall) reset();
    else if (error.rawPacket && !response.headersSent) near.end(error.rawPacket);
    else near.end();
  });
  near.once('close', () => (response.writableEnded ? far.end() : far.destroy()));
  request.pipe(sent);
  response.once('finish', () => {
    if (request.readableEnded) return;
    // Once it has its answer, Node's client no longer says when it can take more.
    request.unpipe(sent);
    request.on('data', (bytes) => sent.write(bytes)).once('end', () => sent.end());
    request.resume();
  });
}

/** Has Node end only its own side after the answer. To close while a body is still coming would reset the connection. */
export function lingerAfterAnswer(near: Socket): void {
  near.destroySoon = () => void near.end();
}

/** After a handshake, HTTP has no more to say, so the bytes of both sides pass as they are. */
export function passOnHandshake(
  request: IncomingMessage,
  near: Socket,
  early: Buffer,
  { far, mark }: Leg,
): void {
  const lines = linesForOrigin(request, mark).map(([name, value]) => `${name}: ${value}\r\n`);
  far.write(`${request.method} ${targetAtOrigin(request)} HTTP/1.1\r\n${lines.join('')}\r\n`, 'latin1');
  far.write(early);
  join(near, far);
}

export function join(near: Socket, far: Socket): void {
  far.on('error', () => near.destroy());
  near.once('close', () => far.destroy());
  near.pipe(far).pipe(near);
}

function passOnAnswer(answer: IncomingMessage, response: ServerResponse, near: Socket): void {
  answer.on('error', ignore);
  response.sendDate = false;
  try {
    response.writeHead(
      answer.statusCode ?? 502,
      answer.statusMessage,
      withConnection('close', pairsOf(answer.rawHeaders)),
    );
  } catch {
    // Node reads some heads that it refuses to write.
    near.destroy();
    return;
  }
  response.flushHeaders();
  answer.once('end', () => response.addTrailers(pairsOf(answer.rawTrailers)));
  answer.once('close', () => answer.complete || near.end());
  answer.pipe(response);
}

function targetAtOrigin({ url = '/' }: IncomingMessage): string {
  return url.replace(/^\w+:\/\/[^/?]*\/?/, '/');
}

function linesForOrigin({ rawHeaders }: IncomingMessage, mark: string | undefined): [string, string][] {
  const lines = pairsOf(rawHeaders).filter(([name]) => !/^proxy-/i.test(name));
  return mark === undefined ? lines : [...lines, [MARK, mark]];
}

function withConnection(value: string, lines: [string, string][]): string[] {
  return [...lines.filter(([name]) => !ABOUT_THE_CONNECTION.test(name)).flat(), 'Connection', value];
}
