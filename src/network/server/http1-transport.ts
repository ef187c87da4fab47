import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { pairsOf, valuesInLines } from '../../http/request/headers-view.js';
import type { Head } from '../../http/response/response-writer.js';
import { closeUnlessAwaited } from './half-close.js';
import type { Transport } from './transport.js';

export class Http1Transport implements Transport {
  readonly method: string;
  readonly target: string;
  readonly httpVersion: string;
  readonly headerLines: string[];
  readonly socket: Socket;
  readonly hasBody: boolean;
  readonly declaredLength: number;
  #trailers: readonly string[] | undefined;
  readonly body: IncomingMessage;
  readonly #response: ServerResponse;

  constructor(body: IncomingMessage, response: ServerResponse) {
    this.body = body;
    this.#response = response;
    const { headers } = body;
    this.method = body.method!;
    this.target = body.url!;
    // Node joins a new string for each request, which the history would keep.
    this.httpVersion = body.httpVersionMajor === 1 && body.httpVersionMinor === 1 ? '1.1' : body.httpVersion;
    this.headerLines = body.rawHeaders;
    this.socket = body.socket;
    this.declaredLength = Number(headers['content-length'] ?? 0);
    this.hasBody =
      this.method !== 'CONNECT' && (this.declaredLength > 0 || headers['transfer-encoding'] !== undefined);
  }

  get bodyComplete(): boolean {
    return this.body.complete;
  }

  get flushed(): boolean {
    // On newer Nodes, `writableFinished` turns true only a tick after a write that finished at once.
    const response = this.#response;
    const socket = this.socket;
    return response.writableEnded && response.writableLength === 0 && !socket.destroyed && !socket.errored;
  }

  writeContinue(): void {
    this.#response.writeContinue();
  }

  send(head: Head, body: Buffer | string | undefined): void {
    this.#writeHead(head);
    this.#addTrailers();
    // The encoding also applies to the head that Node joins to a string.
    this.#response.end(body, 'latin1');
  }

  open(head: Head): void {
    this.#writeHead(head);
    // `flushHeaders` would send a Latin-1 header as UTF-8.
    this.#response.write('', 'latin1');
  }

  write(piece: Buffer, done: () => void): void {
    this.#response.write(piece, done);
  }

  end(): void {
    this.#addTrailers();
    this.#response.end();
  }

  #addTrailers(): void {
    if (this.#trailers?.length) this.#response.addTrailers(pairsOf(this.#trailers));
  }

  closeAfterwards(): void {
    this.#response.once('finish', () => this.socket.destroySoon());
  }

  destroy(): void {
    this.socket.destroy();
  }

  onClose(callback: (completed: boolean) => void): void {
    const response = this.#response;
    const socket = this.socket;
    const onEnd = (): void => closeUnlessAwaited(socket, response);
    const close = (): void => {
      response.off('finish', close);
      socket.off('close', close).off('end', onEnd);
      callback(response.writableEnded && !socket.destroyed && !socket.errored);
    };
    response.on('finish', close);
    // The close is heard on the socket, because a pipelined response that is still queued hears nothing of a close.
    socket.on('close', close);
    if (response.socket) socket.on('end', onEnd);
    else response.once('socket', () => (socket.readableEnded ? onEnd() : socket.on('end', onEnd)));
  }

  #writeHead({ status, reason, headers, trailers }: Head): void {
    const codings = valuesInLines(headers, 'transfer-encoding');
    // Without chunks, only the end of the connection can tell the client where the body ends.
    if (codings.length > 0 && !/chunked\s*$/i.test(codings.at(-1)!)) {
      this.#response.shouldKeepAlive = false;
      this.closeAfterwards();
    }
    // Trailers have no place but after chunks.
    if (!trailers || this.httpVersion !== '1.1' || this.method === 'HEAD') {
      this.#response.writeHead(status, reason, headers as string[]);
      return;
    }
    const names = new Set(trailers.filter((_, i) => i % 2 === 0));
    const isAnnounced = names.size === 0 || valuesInLines(headers, 'trailer').length > 0;
    this.#response.writeHead(
      status,
      reason,
      isAnnounced ? [...headers] : ['Trailer', [...names].join(', '), ...headers],
    );
    this.#trailers = trailers;
  }
}
