import { builtin } from '../platform/load.js';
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
  /** Else where it comes from. */
  readonly source: Extract<Body, { type: 'file' | 'stream' }> | undefined;
  readonly length: number | undefined;
  readonly contentType: string | undefined;
  readonly encoding: ContentEncoding | undefined;
}

/** Works out for one request what a plan leaves open. It returns a copy, or the plan as it is. */
export type Completion = (plan: ResponsePlan, request: RequestRecord) => ResponsePlan;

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
    if (lower === 'content-type' || lower === 'content-length') {
      this.headers = this.headers.filter(([it]) => it.toLowerCase() !== lower);
    }
    this.headers.push([name, value]);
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
    return this.#prepared ?? (this.body?.type === 'file' ? this.#build() : (this.#prepared = this.#build()));
  }

  #build(): Prepared {
    const { status, reason, body, encoding } = this;
    const bodiless = isBodiless(status);
    const trailers = this.trailers.length > 0 ? this.trailers : undefined;
    const contentType = this.header('content-type') ?? this.defaultType;
    const source = !bodiless && (body?.type === 'file' || body?.type === 'stream') ? body : undefined;
    const content = bodiless || source ? undefined : this.#content(contentType);
    const length =
      source?.type === 'file' && !encoding ? builtin('node:fs').statSync(source.path).size : content?.length;

    const headers: string[] = [];
    // Unlike the other two, a 205 has to say that it is empty.
    let sentLength = status === 205 ? '0' : this.header('content-length');
    const claimedLength = sentLength === undefined || bodiless ? undefined : Number(sentLength);
    for (const line of this.headers) if (line[0].toLowerCase() !== 'content-length') headers.push(...line);
    if (!bodiless) {
      if (contentType !== undefined && this.header('content-type') === undefined)
        headers.push('Content-Type', contentType);
      if (encoding && this.header('content-encoding') !== encoding)
        headers.push('Content-Encoding', encoding);
      if (this.ranges && this.header('accept-ranges') === undefined) headers.push('Accept-Ranges', 'bytes');
      if (this.header('transfer-encoding') === undefined && !trailers) sentLength ??= length?.toString();
    }
    // Last, because Node re-encodes a Content-Disposition that follows it.
    if (sentLength !== undefined) headers.push('Content-Length', sentLength);
    return {
      status,
      reason,
      headers,
      trailers,
      claimedLength,
      content,
      source,
      length,
      contentType,
      encoding,
    };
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
