import type { Bytes, WebMockRequest } from '../../http/request/web-mock-request.js';
import type { Fault } from '../../http/response/response-writer.js';

export interface WebSocketOptions {
  /** The subprotocol to choose, which the client must offer. By default, its first. */
  protocol?: string;
}

/** The server's end of one WebSocket. Once it is closed, its calls do nothing. */
export interface WebMockSocket {
  /** The request that opened the socket. */
  readonly request: WebMockRequest;
  /** Resolves when it has closed, on either side. */
  readonly closed: Promise<{ code: number; reason: string }>;
  /** A string goes as text, bytes as binary, and anything else as JSON. */
  send(data: unknown): void;
  /** Closes it in order, by default with 1000. */
  close(code?: number, reason?: string): void;
  /** Breaks it with no closing handshake. With `'hang'` it stays open, and answers not even a ping. */
  fail(fault: Fault): void;
}

/** A message that a client sent. */
export interface WebMockMessage {
  readonly body: Bytes;
  readonly isBinary: boolean;
  /** The socket on which it came. */
  readonly socket: WebMockSocket;
  text(): string;
  /** A copy of the parsed body. An integer that a `number` cannot hold exactly is a `bigint`. */
  json<T = unknown>(): T;
}
