import { builtin } from '../../platform/load.js';
import type { RequestRecord } from '../request/request-record.js';
import { compress, type ContentEncoding } from './content-encoding.js';
import { encodeText } from './encode-text.js';
import type { Fault, Head } from './response-writer.js';

export type Body =
  | { readonly type: 'text'; readonly text: string }
  | { readonly type: 'bytes'; readonly bytes: Buffer }
  | { readonly type: 'file'; readonly path: string }
  | { readonly type: 'stream'; readonly open: () => unknown; readonly format?: (piece: unknown) => string };

/** A plan in the form in which it is sent. */
export interface Prepared extends Head {
  /** The body, if it is known beforehand. A string is ASCII. */
  readonly content: Buffer | string | undefined;
  /** Where the body comes from, if it is not known beforehand. */
  readonly source: Extract<Body, { type: 'file' | 'stream' }> | undefined;
  readonly length: number | undefined;
  readonly contentType: string | undefined;
  readonly encoding: ContentEncoding | undefined;
}

/** Works out for one request what a plan leaves open. It returns a copy, or the plan as it is. */
export type Completion = (plan: ResponsePlan, request: RequestRecord) => ResponsePlan;

type Payload = Pick<Prepared, 'content' | 'source' | 'length'>;

const NO_PAYLOAD: Payload = { content: undefined, source: undefined, length: undefined };
const SMALL_TEXT = 16 * 1024;

export function isBodiless(status: number): boolean {
  return status === 204 || status === 205 || status === 304;
}

/** What a user has said about one response. */
export class ResponsePlan {
  status = 200;
  reason: string | undefined = undefined;
  headers: (readonly [name: string, value: string])[] = [];
  body: Body | undefined = undefined;
  /** Sent unless `headers` has a type. */
  defaultType: string | undefined = 'text/plain';
  encoding: ContentEncoding | undefined = undefined;
  delay = 0;
  hold: Promise<unknown> | undefined = undefined;
  bytesPerSecond: number | undefined = undefined;
  cutAfter: number | undefined = undefined;
  /** Names and values in turn. */
  trailers: string[] = [];
  ranges = false;
  fault: Fault | undefined = undefined;
  complete: Completion | undefined = undefined;
  edited = false;
  #prepared: Prepared | undefined;

  /** To be called before any field changes. */
  edit(): this {
    this.#prepared = undefined;
    this.edited = true;
    return this;
  }

  copy(): ResponsePlan {
    return Object.assign(new ResponsePlan(), this, { headers: [...this.headers] });
  }

  header(name: string): string | undefined {
    return this.headers.find(([it]) => it.toLowerCase() === name)?.[1];
  }

  addHeader(name: string, value: string): void {
    const lower = name.toLowerCase();
    if (lower === 'content-type' || lower === 'content-length') this.removeHeader(lower);
    this.headers.push([name, value]);
  }

  removeHeader(name: string): void {
    this.headers = this.headers.filter(([it]) => it.toLowerCase() !== name);
  }

  checkFraming(): void {
    const { body, status } = this;
    if (this.ranges && (body?.type === 'stream' || (body?.type === 'file' && this.encoding))) {
      throw new TypeError(
        'withRanges needs a body of known length: no stream, and no large file that is compressed.',
      );
    }
    if (this.trailers.length > 0 && (isBodiless(status) || this.header('content-length') !== undefined)) {
      throw new TypeError(
        'withTrailer needs a body in chunks: no Content-Length, and no status 204, 205 or 304.',
      );
    }
  }

  /** Worked out once, so that a fixed response costs a request nothing. A file is looked at each time. */
  prepare(): Prepared {
    if (this.body?.type === 'file') return this.#build();
    return (this.#prepared ??= this.#build());
  }

  #build(): Prepared {
    const { status, reason, encoding } = this;
    const contentType = this.header('content-type') ?? this.defaultType;
    const payload = isBodiless(status) ? NO_PAYLOAD : this.#payload(contentType);
    const ownLength = isBodiless(status) ? undefined : this.header('content-length');
    return {
      status,
      reason,
      headers: this.#headerLines(payload.length),
      trailers: this.trailers.length > 0 ? this.trailers : undefined,
      claimedLength: ownLength === undefined ? undefined : Number(ownLength),
      ...payload,
      contentType,
      encoding,
    };
  }

  #payload(contentType: string | undefined): Payload {
    const { body } = this;
    if (body?.type === 'stream') return { ...NO_PAYLOAD, source: body };
    if (body?.type === 'file') {
      const length = this.encoding ? undefined : builtin('node:fs').statSync(body.path).size;
      return { content: undefined, source: body, length };
    }
    const content = this.#content(contentType);
    return { content, source: undefined, length: content.length };
  }

  #headerLines(length: number | undefined): string[] {
    const lines = this.headers.filter(([name]) => name.toLowerCase() !== 'content-length').flat();
    if (!isBodiless(this.status)) lines.push(...this.#impliedLines());
    const contentLength = this.#contentLength(length);
    // The length comes last, because Node re-encodes a Content-Disposition that follows it.
    if (contentLength !== undefined) lines.push('Content-Length', contentLength);
    return lines;
  }

  /** What describes the body, and the user has not said. */
  #impliedLines(): string[] {
    const { defaultType, encoding, ranges } = this;
    const lines: string[] = [];
    if (defaultType !== undefined && this.header('content-type') === undefined)
      lines.push('Content-Type', defaultType);
    if (encoding && this.header('content-encoding') !== encoding) lines.push('Content-Encoding', encoding);
    if (ranges && this.header('accept-ranges') === undefined) lines.push('Accept-Ranges', 'bytes');
    return lines;
  }

  #contentLength(length: number | undefined): string | undefined {
    // Unlike 204 and 304, a 205 has to say that it is empty.
    if (this.status === 205) return '0';
    const isChunked = this.header('transfer-encoding') !== undefined || this.trailers.length > 0;
    return this.header('content-length') ?? (isChunked ? undefined : length?.toString());
  }

  #content(contentType: string | undefined): Buffer | string {
    const { body, encoding } = this;
    const bytes =
      body?.type === 'bytes' ? body.bytes : encodeText(body?.type === 'text' ? body.text : '', contentType);
    if (encoding) return compress(bytes, encoding);
    // Node joins a string to the head and makes one write of them.
    return bytes.length < SMALL_TEXT && builtin('node:buffer').isAscii(bytes)
      ? bytes.toString('latin1')
      : bytes;
  }
}
