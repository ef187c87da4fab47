import {
  requireDuration,
  requireEntries,
  requireFunction,
  requireHeaderName,
  requireInteger,
  requireOneOf,
  refuseExtra,
  wrongArgument,
} from '../../platform/arguments.js';
import { ignore, isRecord, isThenable, tagOf } from '../../platform/kinds.js';
import { xmlDeclarationCharset } from '../request/charset.js';
import { charsetOf } from '../request/header-parameters.js';
import { declareFile, typeOfFile } from './body-file.js';
import { CONTENT_ENCODINGS, type ContentEncoding } from './content-encoding.js';
import { encodeText } from './encode-text.js';
import { type Fault, FAULTS } from './response-writer.js';
import type { Body, ResponsePlan } from './response-plan.js';
import { formatEvent, type ServerSentEvent } from './server-sent-event.js';
import { writeJSON } from './write-json.js';
import { writeXML } from './write-xml.js';

/** An array gives a line for each item, and `null` gives none. */
export type HeaderValue = string | number | null | readonly string[];

type Pieces<Piece> = Iterable<Piece> | AsyncIterable<Piece>;

/** What can be said of any HTTP response. */
export class PlainResponseBuilder<Data = unknown> {
  readonly #plan: ResponsePlan;

  /** @internal */
  constructor(plan: ResponsePlan) {
    this.#plan = plan;
  }

  /**
   * The plan, for a call that says what is sent rather than when.
   * @internal
   */
  protected content(): ResponsePlan {
    return this.#plan.edit();
  }

  /** The status code, from 200 to 999, and the reason phrase if it is not the usual one. */
  withStatus(status: number, reason?: string, ...none: []): this {
    refuseExtra('withStatus', none);
    const fix =
      typeof status === 'number'
        ? 'A 1xx status is not a final response.'
        : 'For a body, chain withBody or withJSON.';
    if (!Number.isInteger(status) || status < 200 || status > 999) {
      throw wrongArgument('The status', 'a whole number from 200 to 999', status, status > 999 ? '' : fix);
    }
    if (reason !== undefined)
      requireLine('The reason phrase', reason, 'For a body, chain withBody or withJSON.');
    Object.assign(this.content(), { status, reason });
    return this.#check();
  }

  /** Adds a header line. `Content-Type` and `Content-Length` replace an earlier one. */
  withHeader(name: string, value: HeaderValue, ...none: []): this {
    refuseExtra('withHeader', none);
    const plan = this.content();
    for (const line of declareLines('withHeader', name, value)) plan.addHeader(name, line);
    return this.#check();
  }

  /**
   * Adds a field after the body.
   * @example .withTrailer('grpc-status', 0)
   */
  withTrailer(name: string, value: HeaderValue, ...none: []): this {
    refuseExtra('withTrailer', none);
    const lines = declareLines('withTrailer', name, value);
    if (/^(?:content-length|transfer-encoding|trailer)$/i.test(name)) {
      throw new TypeError(`withTrailer: ${name} frames the body, and so cannot come after it.`);
    }
    this.content().trailers.push(...lines.flatMap((line) => [name, line]));
    return this.#check();
  }

  /** Answers a `Range` with that part of the body or file and 206, or with 416, and says `Accept-Ranges`. */
  withRanges(...none: []): this {
    refuseExtra('withRanges', none);
    this.content().ranges = true;
    return this.#check();
  }

  /**
   * In a responder: breaks the connection instead of answering.
   * @example .toRespondWith((request, response) => response.fail('reset'))
   */
  fail(fault: Fault, ...none: []): this {
    refuseExtra('fail', none);
    if (!FAULTS.includes(fault)) {
      const fix =
        "To fail before a connection is made, as with 'refused', use webMock.failConnections(origin, how).";
      throw wrongArgument('The fault', `one of ${FAULTS.map((it) => `'${it}'`).join(', ')}`, fault, fix);
    }
    this.content().fault = fault;
    return this;
  }

  /** `withHeader` for each entry of an object, of `Headers`, or of a list of pairs. */
  withHeaders(
    headers: Readonly<Record<string, HeaderValue>> | Iterable<readonly [string, HeaderValue]>,
  ): this;
  /** `withHeader` for each member of an object whose type is an interface. */
  withHeaders<Shape extends object & Partial<Record<keyof Shape, HeaderValue>>>(headers: Shape): this;
  withHeaders(headers: unknown, ...none: []): this {
    refuseExtra('withHeaders', none);
    for (const [name, value] of requireEntries('withHeaders: the argument', headers)) {
      this.withHeader(name as string, value as HeaderValue);
    }
    return this;
  }

  /**
   * Text, encoded in the charset of the content type, or bytes. With `null` as the type, no `Content-Type` is sent.
   * @example .withBody('<h1>Hi</h1>', 'text/html')
   */
  withBody(body: string | Uint8Array | ArrayBuffer, contentType?: string | null, ...none: []): this {
    refuseExtra('withBody', none);
    if (typeof body === 'string')
      return this.#setBody({ type: 'text', text: body }, 'text/plain; charset=utf-8', contentType);
    const view = tagOf(body) === 'ArrayBuffer' ? new Uint8Array(body) : body;
    if (!ArrayBuffer.isView(view)) {
      throw wrongArgument(
        'withBody: the body',
        'a string or bytes',
        body,
        'For data, use withJSON or withXML.',
      );
    }
    const bytes = Buffer.from(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
    return this.#setBody({ type: 'bytes', bytes }, 'application/octet-stream', contentType);
  }

  /** A file, byte for byte. The path is relative to the working directory; the type comes from the extension. */
  withBodyFile(path: string | { readonly href: string }, contentType?: string | null, ...none: []): this {
    refuseExtra('withBodyFile', none);
    const file = declareFile(path);
    return this.#setBody(file.body, contentType ?? typeOfFile(file.path), contentType);
  }

  /** A value as `application/json`. A bigint keeps its digits. For text that is JSON already, use `withBody`. */
  withJSON(value: Data, ...none: []): this {
    refuseExtra('withJSON on a response', none, 'Conditions on the request go before toRespond().');
    return this.#setBody({ type: 'text', text: writeJSON('withJSON: the value', value) }, 'application/json');
  }

  /**
   * XML text, or an object in the form that `request.xml()` gives, as `application/xml`.
   * @example .withXML({ order: { '@_id': 7, line: ['a', 'b'] } })
   */
  withXML(xml: string | object, ...none: []): this {
    refuseExtra('withXML on a response', none, 'Conditions on the request go before toRespond().');
    const text = isRecord(xml) ? writeXML(xml) : xml;
    if (typeof text !== 'string') throw wrongArgument('withXML: the argument', 'a string or an object', xml);
    const charset = xmlDeclarationCharset(text)?.toLowerCase() ?? 'utf-8';
    return this.#setBody({ type: 'text', text }, `application/xml; charset=${charset}`);
  }

  /**
   * A body sent piece by piece, as fast as the client reads. `produce` is called for each request.
   * @example .withStream(async function* () { yield 'one'; await gate; yield 'two'; })
   */
  withStream(produce: () => Pieces<string | Uint8Array>, ...none: []): this {
    refuseExtra('withStream', none);
    const open = requireFunction(
      'withStream: the argument, which makes a new iterable for each request,',
      produce,
    );
    return this.#setBody({ type: 'stream', open }, 'application/octet-stream');
  }

  /**
   * Server-Sent Events. `produce` is called for each request.
   * @example .withEvents(() => [{ data: { token: 'Hi' } }, { event: 'done', data: '' }])
   */
  withEvents(produce: () => Pieces<ServerSentEvent>, ...none: []): this {
    refuseExtra('withEvents', none);
    const open = requireFunction(
      'withEvents: the argument, which makes a new iterable for each request,',
      produce,
    );
    return this.#setBody({ type: 'stream', open, format: formatEvent }, 'text/event-stream');
  }

  /** Compresses the body and sets `Content-Encoding`. */
  withContentEncoding(encoding: ContentEncoding, ...none: []): this {
    refuseExtra('withContentEncoding', none);
    this.content().encoding = requireOneOf('withContentEncoding: the encoding', encoding, CONTENT_ENCODINGS);
    return this.#check();
  }

  /** Sends the body no faster than this. */
  withThrottle(bytesPerSecond: number, ...none: []): this {
    refuseExtra('withThrottle', none);
    if (!Number.isFinite(bytesPerSecond) || bytesPerSecond <= 0) {
      throw wrongArgument('withThrottle: the rate', 'a number of bytes a second, above 0', bytesPerSecond);
    }
    this.content().bytesPerSecond = bytesPerSecond;
    return this;
  }

  /** Loses the connection after so many bytes of the body. */
  cutAfter(bytes: number, ...none: []): this {
    refuseExtra('cutAfter', none);
    this.content().cutAfter = requireInteger('cutAfter: the count of bytes', bytes, 0);
    return this;
  }

  /** Waits so many real milliseconds before the head is sent, under fake timers too. */
  withDelay(ms: number, ...none: []): this {
    refuseExtra('withDelay', none);
    this.#plan.edit().delay = requireDuration('withDelay: the delay', ms);
    return this;
  }

  /** Waits for a promise before the head is sent, so that a test can look at a pending state. */
  holdUntil(promise: PromiseLike<unknown>, ...none: []): this {
    refuseExtra('holdUntil', none);
    if (!isThenable(promise)) throw wrongArgument('holdUntil: the argument', 'a promise', promise);
    const plan = this.#plan.edit();
    plan.hold = Promise.all([plan.hold, promise]);
    // A rejection is reported when a request meets it.
    plan.hold.catch(ignore);
    return this;
  }

  #setBody(body: Body, defaultType: string, contentType?: string | null): this {
    if (contentType !== undefined && contentType !== null && typeof contentType !== 'string')
      throw wrongArgument(
        'The content type',
        'a string, or null for none',
        contentType,
        'For other headers, chain withHeaders.',
      );
    const plan = this.content();
    Object.assign(plan, { body, defaultType: contentType === null ? undefined : defaultType });
    if (contentType === null) plan.removeHeader('content-type');
    return typeof contentType === 'string' ? this.withHeader('Content-Type', contentType) : this.#check();
  }

  /** Throws now, rather than at the first request, if the response cannot be sent as it is described. */
  #check(): this {
    this.#plan.checkFraming();
    const { body, defaultType } = this.#plan;
    if (body?.type !== 'text') return this;
    const contentType = this.#plan.header('content-type') ?? defaultType;
    if ((charsetOf(contentType) ?? 'utf-8') !== 'utf-8') encodeText(body.text, contentType);
    return this;
  }
}

function declareLines(call: string, name: string, value: HeaderValue): string[] {
  requireHeaderName(call, name);
  return Array.from(Array.isArray(value) ? (value as unknown[]) : [value])
    .filter((line) => line !== null)
    .map((line) =>
      requireLine(
        `${call}('${name}'): the value`,
        Number.isFinite(line) ? (line as number).toString() : line,
        'Conditions go before toRespond().',
      ),
    );
}

function requireLine(what: string, value: unknown, fix: string): string {
  if (typeof value !== 'string') throw wrongArgument(what, 'a string', value, value === undefined ? '' : fix);
  if (/[^\t\x20-\x7e\x80-\xff]/.test(value)) {
    throw wrongArgument(
      what,
      'Latin-1 text with no line break or control character',
      value,
      'Percent-encode it.',
    );
  }
  return value;
}
