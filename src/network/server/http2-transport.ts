import type { Http2ServerRequest, Http2ServerResponse, ServerHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';

import type { Head } from '../../http/response/response-writer.js';
import type { Transport } from './transport.js';

/** HTTP/2 forbids these, and a stub should work unchanged on it. */
const CONNECTION_HEADERS =
  /^(?:connection|keep-alive|proxy-connection|transfer-encoding|upgrade|http2-settings|te)$/;

export class Http2Transport implements Transport {
  readonly method: string;
  readonly target: string;
  readonly httpVersion = '2.0';
  readonly headerLines: string[];
  readonly socket: Socket;
  readonly hasBody: boolean;
  readonly declaredLength: number;
  readonly flushed = false;
  readonly #stream: ServerHttp2Stream;
  #ended = false;
  readonly body: Http2ServerRequest;
  readonly #response: Http2ServerResponse;

  constructor(body: Http2ServerRequest, response: Http2ServerResponse) {
    this.body = body;
    this.#response = response;
    const { headers, rawHeaders, authority } = body;
    this.#stream = body.stream;
    this.method = body.method;
    this.target = body.url ?? authority;
    const lines: string[] = [];
    for (let i = 0; i < rawHeaders.length; i += 2) {
      const name = rawHeaders[i]!;
      // A client may split its one Cookie header, and RFC 9113 has the server join it again.
      if (name !== 'cookie' && !name.startsWith(':')) lines.push(name, rawHeaders[i + 1]!);
    }
    if (headers.cookie !== undefined) lines.push('cookie', headers.cookie);
    this.headerLines = headers.host === undefined && authority ? ['host', authority, ...lines] : lines;
    this.socket = body.socket;
    this.hasBody = !this.#stream.endAfterHeaders && this.method !== 'CONNECT';
    this.declaredLength = Number(headers['content-length'] ?? 0);
  }

  get bodyComplete(): boolean {
    return !this.#stream.closed && !this.#stream.destroyed;
  }

  writeContinue(): void {
    this.#response.writeContinue();
  }

  send(head: Head, body: Buffer | string | undefined): void {
    const empty = body === undefined || (body.length === 0 && !head.trailers) || this.method === 'HEAD';
    this.#respond(head, empty);
    if (!empty) this.write(Buffer.from(body), () => this.end());
    else this.#ended = true;
  }

  open(head: Head): void {
    this.#respond(head, false);
  }

  write(piece: Buffer, done: () => void): void {
    if (this.#stream.writable) this.#stream.write(piece, done);
    else done();
  }

  end(): void {
    this.#ended = !this.#stream.closed;
    this.#stream.end();
  }

  closeAfterwards(): void {
    // Each stream has its own framing, so a wrong length harms no other.
  }

  destroy(): void {
    // Not `close`, which ends the body first and so could pass for a whole response.
    this.#stream.destroy(new Error('cancelled'));
  }

  onClose(callback: (completed: boolean) => void): void {
    this.#stream.once('close', () => callback(this.#ended));
  }

  #respond({ status, headers, trailers }: Head, endStream: boolean): void {
    if (this.#stream.destroyed || this.#stream.closed) return;
    if (status > 599)
      throw new RangeError(
        `Node's HTTP/2 cannot send the status ${status}. Use one from 200 to 599, or HTTP/1.1.`,
      );
    const waitForTrailers = trailers !== undefined && !endStream;
    if (waitForTrailers) {
      // Node's own listener would send an empty set first.
      this.#stream
        .removeAllListeners('wantTrailers')
        .once('wantTrailers', () => this.#stream.sendTrailers(fieldsOf(trailers)));
    }
    this.#stream.respond({ ...fieldsOf(headers), ':status': status }, { endStream, waitForTrailers });
  }
}

function fieldsOf(headers: readonly string[]): Record<string, string | string[]> {
  const fields = new Map<string, string[]>();
  for (let i = 0; i < headers.length; i += 2) {
    const name = headers[i]!.toLowerCase();
    if (!CONNECTION_HEADERS.test(name)) fields.set(name, [...(fields.get(name) ?? []), headers[i + 1]!]);
  }
  // Node refuses a second line of many headers; joined, they mean the same.
  return Object.fromEntries(
    [...fields].map(([name, lines]) => [name, name === 'set-cookie' ? lines : lines.join(', ')]),
  );
}
