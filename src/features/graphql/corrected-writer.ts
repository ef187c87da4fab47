import { mediaTypeOf } from '../../http/request/header-parameters.js';
import { pairsOf, valuesInLines } from '../../http/request/headers-view.js';
import { compress, CONTENT_ENCODINGS, type ContentEncoding } from '../../http/response/content-encoding.js';
import type { Fault, Head, ResponseWriter, Upgrade } from '../../http/response/response-writer.js';

/** Knows, once it has seen a whole result, what a server would have sent in its place. */
export interface Corrector {
  /** Whether the result that is on its way is held against a schema. */
  readonly mayCorrect: boolean;
  /** The text to send in place of the result, unless the result is right as it is. */
  readonly correction: string | undefined;
}

/** Events and multipart bodies are read piece by piece, and so cannot be held back. */
const WHOLE_RESULT = /[/+]json$|^text\/plain$|^$/;

/** Sends a corrector's text in place of the body. A body that comes in pieces is held back until it is whole. */
export class CorrectedWriter implements ResponseWriter {
  readonly #inner: ResponseWriter;
  readonly #corrector: Corrector;
  readonly #maxBytes: number;
  #held: { head: Head; pieces: Buffer[]; length: number } | undefined;

  constructor(inner: ResponseWriter, corrector: Corrector, maxBytes: number) {
    this.#inner = inner;
    this.#corrector = corrector;
    this.#maxBytes = maxBytes;
  }

  get closed(): boolean {
    return this.#inner.closed;
  }

  get headSent(): boolean {
    return this.#inner.headSent;
  }

  send(head: Head, body?: Buffer | string): void {
    const hasFalseLength = head.claimedLength !== undefined && head.claimedLength !== body?.length;
    const corrected = hasFalseLength ? undefined : this.#correctedBody(head);
    if (corrected) this.#inner.send(withLength(head, corrected.length), corrected);
    else this.#inner.send(head, body);
  }

  open(head: Head): void {
    const type = mediaTypeOf(valuesInLines(head.headers, 'content-type')[0]);
    if (!this.#corrector.mayCorrect || !WHOLE_RESULT.test(type)) return this.#inner.open(head);
    this.#held = { head, pieces: [], length: 0 };
    this.#inner.open(withLength(head, undefined));
  }

  write(piece: Buffer): Promise<void> {
    const held = this.#held;
    if (!held) return this.#inner.write(piece);
    held.pieces.push(Buffer.from(piece));
    held.length += piece.length;
    return held.length > this.#maxBytes ? this.#release() : Promise.resolve();
  }

  end(): void {
    if (!this.#held) return this.#inner.end();
    void this.#release(this.#correctedBody(this.#held.head)).then(() => this.#inner.end());
  }

  fail(fault: Fault): void {
    if (!this.#held) return this.#inner.fail(fault);
    void this.#release().then(() => this.#inner.fail(fault));
  }

  upgrade(take: (connection: Upgrade) => boolean): void {
    this.#inner.upgrade?.(take);
  }

  /** Writes what was held back, or `replacement`, and holds nothing back after that. */
  #release(replacement?: Buffer): Promise<void> {
    const bytes = replacement ?? Buffer.concat(this.#held?.pieces ?? []);
    this.#held = undefined;
    return bytes.length > 0 ? this.#inner.write(bytes) : Promise.resolve();
  }

  #correctedBody({ headers }: Head): Buffer | undefined {
    const { correction } = this.#corrector;
    if (correction === undefined) return undefined;
    // JSON in ASCII is the same bytes whichever of the usual charsets the head names.
    const bytes = Buffer.from(correction.replace(/[^\0-\x7f]/g, escapeInJSON));
    const coding = valuesInLines(headers, 'content-encoding').join() as ContentEncoding | '';
    if (coding === '') return bytes;
    return CONTENT_ENCODINGS.includes(coding) ? compress(bytes, coding) : undefined;
  }
}

function escapeInJSON(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** The head with its `Content-Length`, if it has one, changed or taken out. */
function withLength(head: Head, length: number | undefined): Head {
  const headers = pairsOf(head.headers).flatMap(([name, value]) => {
    if (name.toLowerCase() !== 'content-length') return [name, value];
    return length === undefined ? [] : [name, String(length)];
  });
  return { ...head, headers, claimedLength: undefined };
}
