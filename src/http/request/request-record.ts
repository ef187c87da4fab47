import { parseURL } from '../../platform/parse-url.js';
import { newAbortController } from '../../platform/web-classes.js';
import { valuesInLines } from './headers-view.js';
import { canonicalPath } from './percent-encoding.js';
import type { ClientCertificate, StubHandle, WebMockRequest } from './web-mock-request.js';

export type Params = Readonly<Record<string, string>>;

/** Why a part of a request gave no value. */
export interface Unread {
  readonly cause: string;
  /** The library could not read it, so nothing is known. Otherwise it was read, and is not of the kind asked for. */
  readonly undecided?: true;
}

export type Reading<T> = { value: T; cause?: undefined } | Unread;

export function undecided(cause: string): Unread {
  return { cause, undecided: true };
}

/** How reports speak of a record that is more than a plain request. */
export interface Wording {
  describe(request: RequestRecord, room: number): string;
  stubToPaste(request: RequestRecord): string;
}

export const NO_PARAMS: Params = Object.freeze({});
export const NO_BYTES: Buffer = Buffer.alloc(0);

const ABSOLUTE_FORM = /^[a-z][a-z0-9+.-]*:\/\/[^/?]*/i;

/** All that is known of one request. Users see it through `viewOf`. */
export class RequestRecord {
  readonly origin: string;
  readonly path: string;
  readonly canonicalPath: string;
  /** The place in the history, counted from 1. */
  number = 0;
  /** When its client began it, by `now()`, if that client is in this thread. */
  begunAt: number | undefined = undefined;
  rawBody = NO_BYTES;
  body = NO_BYTES;
  /** Why `body` is not what the client meant to send. */
  bodyFault: string | undefined = undefined;
  /** Why Node's parser refused the head. Only the first line is then known, and not even that if `method` is `''`. */
  headFault: string | undefined = undefined;
  /** Set each time that a user's code looks at a part that could not be read. */
  consulted: string | undefined = undefined;
  /** Whether the option `cors` sees to it. A pattern for any method then passes it by. */
  ownPreflight = false;
  /** Whether the request asks for a WebSocket, on a connection that can become one. */
  isHandshake = false;
  wording: Wording | undefined = undefined;
  /** The calls of a batch, if each was answered on its own. Only the batch is in the history. */
  carried: readonly RequestRecord[] | undefined = undefined;
  /** The place in a batch, counted from 1, or else 0. */
  position = 0;
  params = NO_PARAMS;
  stub: StubHandle | undefined = undefined;
  /** While it is not yet known who answers: resolves when it is. */
  deciding: Promise<void> | undefined = undefined;
  unmatched = false;
  responseStatus: number | undefined = undefined;
  aborted = false;
  clientCertificate: ClientCertificate | undefined = undefined;
  view: WebMockRequest | undefined = undefined;
  /** Readers and their readings in turn. There are few, and the history keeps them: a Map is much larger. */
  #readings: unknown[] | undefined;
  #controller: AbortController | undefined;
  readonly method: string;
  readonly requestURI: string;
  readonly httpVersion: string;
  /** Names and values in turn, as sent. */
  readonly headerLines: readonly string[];

  constructor(
    method: string,
    requestURI: string,
    httpVersion: string,
    headerLines: readonly string[],
    origin: string,
  ) {
    this.method = method;
    this.requestURI = requestURI;
    this.httpVersion = httpVersion;
    this.headerLines = headerLines;
    const queryAt = requestURI.indexOf('?');
    const target = queryAt < 0 ? requestURI : requestURI.slice(0, queryAt);
    // A client that takes the server for a proxy sends the whole URL.
    const sentOrigin = target.startsWith('/') ? undefined : ABSOLUTE_FORM.exec(target)?.[0];
    this.origin = sentOrigin ? (parseURL(sentOrigin)?.origin ?? sentOrigin) : origin;
    this.path = sentOrigin ? target.slice(sentOrigin.length) || '/' : target;
    this.canonicalPath = canonicalPath(this.path);
  }

  /** Whether the request is in the history, by itself or in a batch. */
  get isRecorded(): boolean {
    return this.number > 0 || this.position > 0;
  }

  /** The query as sent, with its `?`, or `''`. */
  get search(): string {
    const queryAt = this.requestURI.indexOf('?');
    return queryAt < 0 ? '' : this.requestURI.slice(queryAt);
  }

  /** The absolute URL. */
  get url(): string {
    return this.path.startsWith('/') ? this.origin + this.path + this.search : this.origin;
  }

  get signal(): AbortSignal {
    return this.#abortController().signal;
  }

  cancel(): void {
    this.#abortController().abort();
  }

  /** The value of each header line with this lower-case name. */
  headerValues(name: string): string[] {
    return valuesInLines(this.headerLines, name);
  }

  /** What `reader` makes of this request, worked out once. */
  read<T extends object>(reader: (request: RequestRecord) => T): T {
    const at = this.#readings?.indexOf(reader) ?? -1;
    if (at >= 0) return this.#readings![at + 1] as T;
    const reading = reader(this);
    if (this.#readings) this.#readings.push(reader, reading);
    else this.#readings = [reader, reading];
    return reading;
  }

  /** Frees what `read` has kept. It is worked out again if it is needed. */
  forgetReadings(): void {
    this.#readings = undefined;
  }

  #abortController(): AbortController {
    return (this.#controller ??= newAbortController());
  }
}
