import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { ByteCollector } from '../../http/request/byte-collector.js';
import { now } from '../../platform/timers.js';
import { TOO_LARGE, undoCodings } from '../../http/request/content-coding.js';
import { RequestRecord } from '../../http/request/request-record.js';
import type { Connections } from './connections.js';
import { Exchange, type ExchangeOwner } from './exchange.js';
import type { Handler } from './handler.js';
import { SharedHeaders } from './shared-headers.js';
import type { Transport } from './transport.js';

/** Reads each request to its end, hands it on, and knows which are in flight. */
export class Receiver implements ExchangeOwner {
  /** Oldest first. A Set that fills and empties with each request keeps the garbage collector busy. */
  readonly #inFlight: Exchange[] = [];
  readonly #headers = new SharedHeaders();
  readonly handler: Handler;
  readonly connections: Connections;
  readonly #maxBodyBytes: number;
  /** A request that its client began before this time has been cancelled. */
  #cancelledBefore = 0;
  /** Hears of each request as soon as its head has come. */
  onHead: ((request: RequestRecord, socket: Socket) => void) | undefined;

  constructor(handler: Handler, connections: Connections, maxBodyBytes: number) {
    this.handler = handler;
    this.connections = connections;
    this.#maxBodyBytes = maxBodyBytes;
  }

  inFlight(): RequestRecord[] {
    return this.#inFlight.map(({ request }) => request);
  }

  /** The connection of a request that is in flight. */
  socketOf(request: RequestRecord): Socket | undefined {
    return this.#inFlight.find((exchange) => exchange.request === request)?.transport.socket;
  }

  uploading(): RequestRecord[] {
    return this.#inFlight.filter(({ upload }) => upload).map(({ request }) => request);
  }

  receive(transport: Transport, origin: string, wantsCertificate: boolean, expectsContinue = false): void {
    const request = new RequestRecord(
      transport.method,
      transport.target,
      transport.httpVersion,
      this.#headers.share(transport.headerLines),
      origin,
    );
    request.isHandshake = transport.handOver !== undefined;
    if (wantsCertificate) request.clientCertificate = certificateOf(transport.socket);
    this.onHead?.(request, transport.socket);
    const exchange = new Exchange(request, transport, this);
    this.#inFlight.push(exchange);

    if (this.isCancelled(request.begunAt ?? Infinity))
      return exchange.refuse(503, 'The server was reset while this request was on its way.');
    if (transport.declaredLength > this.#maxBodyBytes)
      return this.#refuse(exchange, `declares ${transport.declaredLength} bytes`);
    if (expectsContinue) transport.writeContinue();
    // Node tells of a body's end a tick late, so a request pipelined behind one must not be taken at once.
    if (transport.hasBody || this.#isBehindUpload(transport)) this.#readBody(exchange);
    else {
      this.handler.answer(request, exchange);
      if (transport.flushed) return exchange.close();
    }
    transport.onClose((completed) => this.#onClose(exchange, completed));
  }

  /** Records what Node's parser has refused: the upload in progress on that socket, or else a new head. */
  refuseMalformed(socket: Socket, head: () => RequestRecord, status: number, cause: string): void {
    const exchange = this.#inFlight.find(
      ({ upload, transport }) => upload && transport.socket === socket && !transport.bodyComplete,
    );
    const request = exchange?.request ?? head();
    if (exchange) this.#takeUpload(exchange);
    else request.headFault = cause;
    request.bodyFault = cause;
    request.responseStatus = status;
    this.handler.refused(request);
    if (exchange) exchange.close();
    else this.handler.finished(request);
  }

  release(exchange: Exchange): void {
    const at = this.#inFlight.lastIndexOf(exchange);
    if (at < 0) return;
    this.#inFlight.splice(at, 1);
    this.handler.finished(exchange.request);
  }

  /** Closes the connections to a port that come from these ports, as soon as no exchange is under way on each. */
  drain(port: number, from: ReadonlySet<number | undefined>): void {
    if (from.size === 0) return;
    const isMeant = ({ localPort, remotePort }: Socket): boolean =>
      localPort === port && from.has(remotePort);
    const busy = new Set(this.#inFlight.map(({ transport }) => this.connections.under(transport)));
    for (const socket of this.connections.at(port))
      if (isMeant(socket) && !busy.has(socket)) socket.destroySoon();
    for (const { transport } of this.#inFlight) if (isMeant(transport.socket)) transport.closeAfterwards();
  }

  /** For `reset()`: ends every exchange, and lets none of them into the history. */
  cancelAll(): void {
    for (const exchange of [...this.#inFlight]) {
      if (exchange.upload) exchange.refuse(503, 'The server was reset while this request was uploading.');
      else if (exchange.ended) exchange.close();
      else {
        exchange.cancel();
        exchange.transport.destroy();
      }
    }
    this.#headers.clear();
  }

  /** For `reset()`: refuses the requests that clients have begun so far, as each arrives. */
  cancelBegun(): void {
    this.#cancelledBefore = now();
  }

  isCancelled(begunAt: number): boolean {
    return begunAt < this.#cancelledBefore;
  }

  /** For `stop()`, which destroys the sockets next. An upload in progress is recorded as far as it got. */
  abandonAll(): void {
    for (const exchange of [...this.#inFlight]) {
      if (exchange.ended) exchange.close();
      else exchange.cancel();
      this.#recordCutOff(exchange, 'the server stopped');
    }
  }

  #isBehindUpload({ socket }: Transport): boolean {
    return this.#inFlight.some(({ upload, transport }) => upload && transport.socket === socket);
  }

  #readBody(exchange: Exchange): void {
    const { request, transport } = exchange;
    exchange.upload = new ByteCollector();

    transport.body.on('data', (chunk: Buffer) => {
      const { upload } = exchange;
      if (!upload) return;
      if (upload.length + chunk.length <= this.#maxBodyBytes) upload.add(chunk);
      else this.#refuse(exchange, 'is larger');
    });
    transport.body.on('end', () => {
      if (!transport.bodyComplete || !this.#takeUpload(exchange)) return;
      const body = undoCodings(request.rawBody, request.headerLines, this.#maxBodyBytes);
      if (body === TOO_LARGE) return this.#refuse(exchange, 'is larger once decompressed');
      if (body.cause === undefined) request.body = body.value;
      else request.bodyFault = body.cause;
      this.handler.answer(request, exchange);
    });
  }

  /** Moves what has been uploaded into the request. Returns false if no upload was in progress. */
  #takeUpload(exchange: Exchange): boolean {
    const { upload, request } = exchange;
    if (!upload) return false;
    exchange.upload = undefined;
    if (upload.length > 0) request.rawBody = request.body = upload.join();
    return true;
  }

  #refuse(exchange: Exchange, how: string): void {
    const { request } = exchange;
    exchange.upload = undefined;
    request.bodyFault = `the body is past maxBodyBytes (${this.#maxBodyBytes})`;
    const description =
      `${request.method} ${request.path.slice(0, 200)} was refused with 413: maxBodyBytes is ${this.#maxBodyBytes}, ` +
      `and the body ${how}. Raise the option if that is intended.`;
    this.handler.overLimit(description);
    this.handler.record(request);
    exchange.refuse(413, description);
  }

  #onClose(exchange: Exchange, completed: boolean): void {
    if (exchange.closed) return;
    if (completed) return exchange.close();
    exchange.request.aborted = true;
    exchange.request.cancel();
    this.#recordCutOff(exchange, 'the client left');
    exchange.close();
  }

  #recordCutOff(exchange: Exchange, why: string): void {
    if (!this.#takeUpload(exchange)) return;
    const { request } = exchange;
    request.aborted = true;
    request.bodyFault = `${why} after ${request.rawBody.length} bytes of the body`;
    this.handler.record(request);
  }
}

function certificateOf(socket: Socket): RequestRecord['clientCertificate'] {
  const certificate = (socket as Partial<TLSSocket>).getPeerCertificate?.();
  return certificate?.raw ? certificate : undefined;
}
