import type { IncomingMessage } from 'node:http';
import { connectDirectly } from '../../intercept/client-sockets.js';
import type { Destination } from '../../intercept/rules.js';
import { pairsOf } from '../../../http/request/headers-view.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import type { ResponseWriter } from '../../../http/response/response-writer.js';
import { builtin } from '../../../platform/load.js';
import { passOnHandshake } from '../pass-on.js';

/** Takes an HTTP/2 request's cause to the server in this process, and no further. */
export const CAUSE_HEADER = 'x-webmocks-cause';

const LEFT_OUT = [CAUSE_HEADER, 'content-length', 'transfer-encoding', 'expect'];

/** Sends a request that this process has read whole to a server elsewhere, as HTTP/1.1. */
export function forwardRequest(
  request: RequestRecord,
  writer: ResponseWriter,
  { port, preamble }: Destination,
  onAnswer = (answer: IncomingMessage): Promise<void> => relayAnswer(answer, writer),
): void {
  const far = connectDirectly(port);
  far.write(preamble);
  if (request.isHandshake && writer.upgrade) {
    return writer.upgrade(({ message, socket, early }) => {
      // The client's own end keeps the process alive for as long as it should.
      passOnHandshake(message, socket, early, { far: far.unref() });
      return true;
    });
  }

  const lines = pairsOf(request.headerLines).filter(([name]) => !LEFT_OUT.includes(name.toLowerCase()));
  if (request.rawBody.length > 0) lines.push(['content-length', String(request.rawBody.length)]);
  const options = {
    method: request.method,
    path: request.requestURI,
    headers: lines.flat(),
    createConnection: () => far,
  };
  const sent = builtin('node:http').request(options as object, (answer) => {
    void onAnswer(answer)
      .catch(() => writer.fail('close'))
      .finally(() => far.destroy());
  });
  sent.on('error', () => writer.fail('reset')).end(request.rawBody);
  request.signal.addEventListener('abort', () => sent.destroy());
}

export async function relayAnswer(answer: IncomingMessage, writer: ResponseWriter): Promise<void> {
  // The transport reads these only when the body has ended.
  const trailers: string[] = [];
  // `Connection` is about the leg on which the answer came.
  const headers = pairsOf(answer.rawHeaders).filter(([name]) => name.toLowerCase() !== 'connection');
  writer.open({ status: answer.statusCode ?? 502, reason: undefined, headers: headers.flat(), trailers });
  for await (const piece of answer) await writer.write(piece as Buffer);
  trailers.push(...answer.rawTrailers);
  writer.end();
}
