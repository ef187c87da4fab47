import type { Transform } from 'node:stream';
import { ignore } from '../../../platform/kinds.js';
import { builtin } from '../../../platform/load.js';
import { after } from '../../../platform/timers.js';
import { mediaTypeOf } from '../../../http/request/header-parameters.js';
import { pairsOf, valuesInLines } from '../../../http/request/headers-view.js';
import type { Fault, Head, ResponseWriter } from '../../../http/response/response-writer.js';
import { CHECKSUM } from './relayed-headers.js';
import type { UpstreamURL } from './upstream-url.js';

/** How long the head of a body with a length or a checksum waits for that body, so that it can keep them. */
const HOLD_MS = 250;

/** Whether the upstream's URL is replaced in a response's body. A part of a file must keep its size. */
export function isMovable(status: number, headers: readonly string[]): boolean {
  const type = mediaTypeOf(valuesInLines(headers, 'content-type')[0]);
  return status !== 206 && /^$|^text\/|json|xml|yaml|javascript|urlencoded|mpegurl/.test(type);
}

/** Points the upstream's URL in a text body at this server, so that a client that is being recorded stays here. */
export class MovingWriter implements ResponseWriter {
  #decoder: Transform | undefined;
  /** The response, while none of it has been sent. */
  #held: { head: Head; original: Buffer[]; moved: Buffer[]; cancelTimer: () => void } | undefined;
  #undecided = '';
  #hasMoved = false;
  #lastWrite: Promise<void> = Promise.resolve();
  readonly #inner: ResponseWriter;
  readonly #upstream: UpstreamURL;
  readonly #origin: string;

  constructor(inner: ResponseWriter, upstream: UpstreamURL, origin: string) {
    this.#inner = inner;
    this.#upstream = upstream;
    this.#origin = origin;
  }

  get closed(): boolean {
    return this.#inner.closed;
  }

  get headSent(): boolean {
    return this.#inner.headSent || this.#held !== undefined;
  }

  send(head: Head, body?: Buffer | string): void {
    this.#inner.send(head, body);
  }

  open(head: Head): void {
    this.#decoder = isMovable(head.status, head.headers) ? decoderFor(head.headers) : undefined;
    if (!this.#decoder) return this.#inner.open(head);
    this.#decoder.on('data', (bytes: Buffer) => this.#move(bytes.toString('latin1'), false));
    this.#decoder.on('end', () => this.#finish()).on('error', () => this.fail('close'));
    const isWorthHolding = pairsOf(head.headers).some(
      ([name]) => /^content-length$/i.test(name) || CHECKSUM.test(name),
    );
    this.#held = {
      head,
      original: [],
      moved: [],
      cancelTimer: isWorthHolding ? after(HOLD_MS, () => this.#release()) : ignore,
    };
    if (!isWorthHolding) this.#release();
  }

  async write(piece: Buffer): Promise<void> {
    const decoder = this.#decoder;
    if (!decoder) return this.#inner.write(piece);
    this.#held?.original.push(piece);
    await new Promise((resolve) => decoder.write(piece, resolve));
    await this.#lastWrite;
  }

  end(): void {
    (this.#decoder ?? this.#inner).end();
  }

  fail(fault: Fault): void {
    this.#release();
    this.#inner.fail(fault);
  }

  #move(more: string, isLast: boolean): void {
    const text = this.#undecided + more;
    const cut = isLast ? text.length : this.#upstream.undecidedFrom(text);
    this.#undecided = text.slice(cut);
    const moved = this.#upstream.moveTo(this.#origin, text.slice(0, cut));
    this.#hasMoved ||= moved !== text.slice(0, cut);
    const bytes = Buffer.from(moved, 'latin1');
    if (this.#held) this.#held.moved.push(bytes);
    else this.#lastWrite = this.#inner.write(bytes);
  }

  #finish(): void {
    this.#move('', true);
    this.#release(true);
    this.#inner.end();
  }

  /** Sends what is held. A whole body in which nothing has moved goes exactly as it came. */
  #release(isWhole = false): void {
    const held = this.#held;
    if (!held) return;
    this.#held = undefined;
    held.cancelTimer();
    const isAsItCame = isWhole && !this.#hasMoved;
    const body = Buffer.concat(isAsItCame ? held.original : held.moved);
    this.#inner.open(
      isAsItCame ? held.head : headForChangedBody(held.head, isWhole ? body.length : undefined),
    );
    this.#lastWrite = this.#inner.write(body);
  }
}

function headForChangedBody(head: Head, length: number | undefined): Head {
  const isStale = (name: string): boolean =>
    /^content-(?:length|encoding)$/i.test(name) || CHECKSUM.test(name);
  const headers = pairsOf(head.headers).filter(([name]) => !isStale(name));
  if (length !== undefined) headers.push(['Content-Length', String(length)]);
  return { ...head, headers: headers.flat() };
}

/** Nothing for a coding that cannot be undone piece by piece. */
function decoderFor(headers: readonly string[]): Transform | undefined {
  const coding = valuesInLines(headers, 'content-encoding').join().toLowerCase();
  if (coding === '' || coding === 'identity') return new (builtin('node:stream').PassThrough)();
  if (coding === 'gzip') return builtin('node:zlib').createGunzip();
  return coding === 'br' ? builtin('node:zlib').createBrotliDecompress() : undefined;
}
