import { undoCodings } from '../request/content-coding.js';
import { valuesInLines } from '../request/headers-view.js';
import type { Content } from '../request/text-body.js';
import type { Fault, Head, ResponseWriter, Upgrade } from './response-writer.js';

/** Looks at a head. Gives a function if it wants the body too. */
export type Inspector = (head: Head, isEmpty: boolean) => ((content: Content) => void) | undefined;

/** Shows a response to an inspector on its way out, and changes nothing in it. */
export class InspectedWriter implements ResponseWriter {
  #open:
    { head: Head; inspectBody: (content: Content) => void; pieces: Buffer[]; length: number } | undefined;
  readonly #inner: ResponseWriter;
  readonly #inspect: Inspector;
  readonly #maxBytes: number;

  constructor(inner: ResponseWriter, inspect: Inspector, maxBytes: number) {
    this.#inner = inner;
    this.#inspect = inspect;
    this.#maxBytes = maxBytes;
  }

  get closed(): boolean {
    return this.#inner.closed;
  }

  get headSent(): boolean {
    return this.#inner.headSent;
  }

  send(head: Head, body?: Buffer | string): void {
    this.#begin(head, !body?.length);
    if (body) this.#keep(typeof body === 'string' ? Buffer.from(body, 'latin1') : body);
    this.#finish();
    this.#inner.send(head, body);
  }

  open(head: Head): void {
    this.#begin(head, valuesInLines(head.headers, 'content-length')[0] === '0');
    this.#inner.open(head);
  }

  write(piece: Buffer): Promise<void> {
    this.#keep(piece);
    // A client that has all the bytes may leave before `end` is called.
    const open = this.#open;
    if (open && `${open.length}` === valuesInLines(open.head.headers, 'content-length')[0]) this.#finish();
    return this.#inner.write(piece);
  }

  end(): void {
    if (!this.closed) this.#finish();
    this.#inner.end();
  }

  fail(fault: Fault): void {
    this.#open = undefined;
    this.#inner.fail(fault);
  }

  upgrade(take: (connection: Upgrade) => boolean): void {
    this.#inner.upgrade?.(take);
  }

  #begin(head: Head, isEmpty: boolean): void {
    const inspectBody = this.closed || head.isOwn ? undefined : this.#inspect(head, isEmpty);
    this.#open = inspectBody && { head, inspectBody, pieces: [], length: 0 };
  }

  #keep(piece: Buffer): void {
    if (this.#open && (this.#open.length += piece.length) <= this.#maxBytes)
      this.#open.pieces.push(Buffer.from(piece));
  }

  #finish(): void {
    if (!this.#open) return;
    const { head, inspectBody, pieces, length } = this.#open;
    this.#open = undefined;
    const headerValues = (name: string): string[] => valuesInLines(head.headers, name);
    const sent = Buffer.concat(pieces);
    const body =
      length > this.#maxBytes
        ? { cause: `the body is past maxBodyBytes (${this.#maxBytes})` }
        : undoCodings(sent, head.headers, this.#maxBytes);
    inspectBody({ headerValues, body: 'value' in body ? body.value : sent, bodyFault: body.cause });
  }
}
