import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';

export const FAULTS = ['reset', 'close', 'hang', 'garbage'] as const;

/** `'reset'` is a TCP RST, `'close'` a close with no bytes, `'hang'` no answer, `'garbage'` bytes that are not HTTP. */
export type Fault = 'reset' | 'close' | 'hang' | 'garbage';

export interface Head {
  readonly status: number;
  readonly reason: string | undefined;
  /** Names and values in turn. */
  readonly headers: readonly string[];
  /** The fields that follow the body, with names and values in turn. */
  readonly trailers?: readonly string[];
  /** A `Content-Length` that the user gave, and that the body may not bear out. */
  readonly claimedLength?: number;
  /** The library speaks for itself here, rather than for a stub. */
  readonly isOwn?: true;
}

/** The connection of a handshake, for another protocol to take over. */
export interface Upgrade {
  readonly message: IncomingMessage;
  readonly socket: Socket;
  /** What the client sent before it was answered. */
  readonly early: Buffer;
  readonly break: (fault: Exclude<Fault, 'hang'>) => void;
}

/** Where a response goes. The server implements it for each protocol. Once `closed`, every call does nothing. */
export interface ResponseWriter {
  /** Whether the client has left, or the exchange was cancelled. */
  readonly closed: boolean;
  readonly headSent: boolean;
  /** Sends a whole response. A string is ASCII. */
  send(head: Head, body?: Buffer | string): void;
  /** Sends the head now, for a body that follows in pieces. */
  open(head: Head): void;
  /** Resolves when the piece has left the process, or the writer has closed. */
  write(piece: Buffer): Promise<void>;
  end(): void;
  /** Breaks the connection, whatever has been sent so far. */
  fail(fault: Fault): void;
  /** Hands over a handshake's connection. `take` says whether it has sent the 101, which ends the exchange. */
  upgrade?(take: (connection: Upgrade) => boolean): void;
}

export function textResponse(
  status: number,
  text: string,
  type: string,
  extraHeaders: readonly string[] = [],
): [Head, Buffer] {
  const body = Buffer.from(text);
  const headers = [...extraHeaders, 'Content-Type', type, 'Content-Length', String(body.length)];
  return [{ status, reason: undefined, headers }, body];
}

/** A response of the library's own. */
export function plainText(status: number, text: string, ...extraHeaders: string[]): [Head, Buffer] {
  const [head, body] = textResponse(status, text, 'text/plain; charset=utf-8', extraHeaders);
  return [{ ...head, isOwn: true }, body];
}
