import { after } from '../../platform/timers.js';
import type { ByteCollector } from '../../http/request/byte-collector.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import {
  type Fault,
  type Head,
  type ResponseWriter,
  plainText,
  type Upgrade,
} from '../../http/response/response-writer.js';
import type { Connections } from './connections.js';
import type { Handler } from './handler.js';
import type { Transport } from './transport.js';

/** How long a refused upload is read and thrown away, so that its client gets to see the answer. */
const LINGER_MS = 2000;

export interface ExchangeOwner {
  readonly handler: Handler;
  readonly connections: Connections;
  /** The exchange is no longer in flight. */
  release(exchange: Exchange): void;
}

/** One request in flight, and the way out for its response. */
export class Exchange implements ResponseWriter {
  closed = false;
  headSent = false;
  /** Whether all of the response has been handed to Node. */
  ended = false;
  /** The body so far, while it is still coming. */
  upload: ByteCollector | undefined = undefined;
  #bytesOwed: number | undefined;
  #resumeWriter: (() => void) | undefined;
  readonly request: RequestRecord;
  readonly transport: Transport;
  readonly #owner: ExchangeOwner;

  constructor(request: RequestRecord, transport: Transport, owner: ExchangeOwner) {
    this.request = request;
    this.transport = transport;
    this.#owner = owner;
  }

  send(head: Head, body?: Buffer | string): void {
    if (this.closed) return;
    const { claimedLength } = head;
    if (claimedLength !== undefined && body !== undefined && claimedLength !== body.length)
      this.transport.closeAfterwards();
    this.transport.send(this.#owner.handler.finishHead(head, this.request), body);
    this.ended = true;
    this.#sent(head);
  }

  open(head: Head): void {
    if (this.closed) return;
    this.#bytesOwed = head.claimedLength;
    this.transport.open(this.#owner.handler.finishHead(head, this.request));
    this.#sent(head);
  }

  write(piece: Buffer): Promise<void> {
    if (this.closed || piece.length === 0) return Promise.resolve();
    if (this.#bytesOwed !== undefined) this.#bytesOwed -= piece.length;
    return new Promise((resolve) => this.transport.write(piece, (this.#resumeWriter = () => resolve())));
  }

  end(): void {
    if (this.closed || this.ended) return;
    if (this.#bytesOwed !== undefined && this.#bytesOwed !== 0) this.transport.closeAfterwards();
    this.ended = true;
    this.transport.end();
  }

  fail(fault: Fault): void {
    if (this.closed || fault === 'hang') return;
    this.close();
    this.#owner.connections.break(this.transport, fault);
  }

  upgrade(take: (connection: Upgrade) => boolean): void {
    const transport = this.transport;
    const owner = this.#owner;
    if (this.closed || !transport.handOver) return;
    if (
      !take({
        ...transport.handOver(),
        socket: transport.socket,
        break: (fault) => owner.connections.break(transport, fault),
      })
    )
      return;
    this.#sent({ status: 101, reason: undefined, headers: [] });
    this.close();
  }

  /** Answers a request whose body is not wanted, and takes its connection out of use. */
  refuse(status: number, text: string): void {
    const { transport } = this;
    this.upload = undefined;
    const [head, body] = plainText(status, `${text}\n`, 'Connection', 'close');
    this.open(head);
    this.close();
    // The client has the whole answer with this write. Ending the response closes the connection, and
    // with bytes unread that is a reset, which could overtake the answer.
    transport.write(body, () => {
      if (transport.body.readableEnded) transport.end();
    });
    transport.body.on('end', () => transport.end()).resume();
    transport.onClose(after(LINGER_MS, () => transport.destroy()));
  }

  /** Stops whatever is still at work on the response. */
  cancel(): void {
    this.close();
    this.request.cancel();
  }

  close(): void {
    this.closed = true;
    this.#resumeWriter?.();
    this.#owner.release(this);
  }

  #sent({ status }: Head): void {
    this.headSent = true;
    this.request.responseStatus = status;
    this.#owner.handler.responded(this.request);
  }
}
