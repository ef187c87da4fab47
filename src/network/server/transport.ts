import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import type { Head, Upgrade } from '../../http/response/response-writer.js';

/** One request and its response on a connection: all that differs between HTTP/1 and HTTP/2. */
export interface Transport {
  readonly method: string;
  readonly target: string;
  readonly httpVersion: string;
  /** Names and values in turn. */
  readonly headerLines: string[];
  /** The connection, for its address and its peer's certificate. Under HTTP/2 it cannot be written to. */
  readonly socket: Socket;
  readonly body: Readable;
  readonly hasBody: boolean;
  readonly declaredLength: number;
  /** Whether `body` has ended because the client finished it. */
  readonly bodyComplete: boolean;
  /** Whether the whole response has left the process. */
  readonly flushed: boolean;
  /** On a WebSocket handshake: stops reading, and gives what a new owner of the connection needs. */
  handOver?: () => Pick<Upgrade, 'message' | 'early'>;
  writeContinue(): void;
  send(head: Head, body: Buffer | string | undefined): void;
  open(head: Head): void;
  write(piece: Buffer, done: () => void): void;
  end(): void;
  /** Keeps the connection from being used again once this response is out. */
  closeAfterwards(): void;
  /** Drops the exchange without an answer. */
  destroy(): void;
  /** Calls back once, with whether the response got out whole. */
  onClose(callback: (completed: boolean) => void): void;
}
