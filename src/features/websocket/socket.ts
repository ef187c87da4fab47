import type { WebSocket } from 'ws';
import { refuseExtra, requireOneOf, requireString, wrongArgument } from '../../platform/arguments.js';
import { tagOf } from '../../platform/kinds.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { viewOf } from '../../http/request/request-view.js';
import type { WebMockRequest } from '../../http/request/web-mock-request.js';
import { type Fault, FAULTS, type Upgrade } from '../../http/response/response-writer.js';
import { writeJSON } from '../../http/response/write-json.js';
import type { WebMockSocket } from './types.js';

/** What is sent, fixed when it is given. */
export type Frame = string | Buffer;

export function declareFrame(what: string, data: unknown): Frame {
  if (typeof data === 'string') return data;
  const view = /ArrayBuffer$/.test(tagOf(data)) ? new Uint8Array(data as ArrayBuffer) : data;
  if (ArrayBuffer.isView(view))
    return Buffer.from(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
  if (tagOf(data) === 'Blob' || tagOf(data) === 'File')
    throw wrongArgument(what, 'a string, bytes or data', data, 'Pass await blob.arrayBuffer().');
  if (typeof data === 'function')
    throw wrongArgument(what, 'a string, bytes or data', data, 'To compute a reply, use toReplyWith.');
  return writeJSON(what, data);
}

export class Socket implements WebMockSocket {
  readonly closed: WebMockSocket['closed'];
  readonly #ws: WebSocket;
  readonly #handshake: RequestRecord;
  readonly #break: Upgrade['break'];
  #fault: Fault | undefined;
  #sentClose: { code: number; reason: string } | undefined;

  constructor(ws: WebSocket, handshake: RequestRecord, connection: Upgrade) {
    this.#ws = ws;
    this.#handshake = handshake;
    this.#break = connection.break;
    this.closed = new Promise((resolve) =>
      ws.on('close', (code, reason) => resolve(this.#sentClose ?? { code, reason: reason.toString() })),
    );
  }

  get request(): WebMockRequest {
    return viewOf(this.#handshake);
  }

  get isOpen(): boolean {
    return this.#ws.readyState === this.#ws.OPEN && (this.#fault ?? 'hang') === 'hang';
  }

  send(data: unknown, ...none: []): void {
    refuseExtra('send', none, 'Call it once for each message.');
    this.sendFrame(declareFrame('send: the data', data));
  }

  sendFrame(frame: Frame): void {
    if (this.isOpen && !this.#fault) this.#ws.send(frame);
  }

  close(code = 1000, reason = '', ...none: []): void {
    refuseExtra('close', none);
    const isAllowed =
      (code >= 1000 && code <= 1014 && ![1004, 1005, 1006].includes(code)) || (code >= 3000 && code <= 4999);
    if (!Number.isInteger(code) || !isAllowed)
      throw wrongArgument(
        'close: the code',
        '1000 to 1003, 1007 to 1014, or 3000 to 4999',
        code,
        "For 1006, use fail('close').",
      );
    if (Buffer.byteLength(requireString('close: the reason', reason)) > 123)
      throw wrongArgument('close: the reason', 'at most 123 bytes long', reason);
    if (!this.isOpen) return;
    // A browser answers with the code alone.
    this.#sentClose = { code, reason };
    this.#ws.resume();
    this.#ws.close(code, reason);
  }

  fail(fault: Fault, ...none: []): void {
    refuseExtra('fail', none);
    requireOneOf('The fault', fault, FAULTS);
    if (!this.isOpen) return;
    this.#fault = fault;
    if (fault === 'hang') return this.#ws.pause();
    this.#ws.resume();
    this.#break(fault);
  }

  /** `ws` has sent this code to a client that broke the protocol, and reads no answer to it. */
  refused(code: number): void {
    this.#sentClose ??= { code, reason: '' };
  }

  terminate(): void {
    this.#ws.terminate();
  }
}
