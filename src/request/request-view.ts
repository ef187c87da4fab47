import { setOwn } from '../platform/kinds.js';
import { decodeText } from './charset.js';
import { readCookies } from './cookies.js';
import { readForm } from './form-body.js';
import { charsetOf } from './header-parameters.js';
import { copyJSON, readJSON } from './json-body.js';
import type { Params, Reading, RequestRecord } from './request-record.js';
import { summarise } from './request-summary.js';
import { contentTypeOf, readText } from './text-body.js';
import { readQuery, valuesNamed } from './url-encoded.js';
import type {
  ClientCertificate,
  RequestFormData,
  RequestHeaders,
  StubHandle,
  WebMockRequest,
} from './web-mock-request.js';
import { readXML } from './xml-body.js';
import { xmlToObject } from './xml-object.js';

/** The request as users see it. It is the same object wherever the parameters are the same. */
export function viewOf(record: RequestRecord, params: Params = record.params): WebMockRequest {
  if (sameParams(params, record.params)) return (record.view ??= new RequestView(record));
  return new RequestView(record, params);
}

function sameParams(a: Params, b: Params): boolean {
  if (a === b) return true;
  const names = Object.keys(a);
  return names.length === Object.keys(b).length && names.every((name) => a[name] === b[name]);
}

class RequestView implements WebMockRequest {
  // Own properties, because `toEqual` sees no others and would call any two requests equal.
  readonly method: string;
  readonly requestURI: string;
  readonly headers: RequestHeaders;
  readonly rawBody: Buffer;
  readonly #record: RequestRecord;
  readonly #params: Params | undefined;

  constructor(record: RequestRecord, params?: Params) {
    this.method = record.method;
    this.requestURI = record.requestURI;
    this.headers = new HeadersView(record);
    this.rawBody = record.rawBody;
    this.#record = record;
    this.#params = params;
    Object.freeze(this);
  }

  get httpVersion(): string {
    return this.#record.httpVersion;
  }
  get url(): string {
    const { origin, path, search } = this.#record;
    return path.startsWith('/') ? origin + path + search : origin;
  }
  get path(): string {
    return this.#record.path;
  }
  get query(): URLSearchParams {
    return new URLSearchParams(this.#record.read(readQuery) as [string, string][]);
  }
  get params(): Params {
    return Object.freeze(this.#params ?? this.#record.params);
  }
  get cookies(): Readonly<Record<string, string>> {
    const cookies: Record<string, string> = {};
    for (const [name, value] of this.#record.read(readCookies)) {
      if (!Object.hasOwn(cookies, name)) setOwn(cookies, name, value);
    }
    return Object.freeze(cookies);
  }
  get body(): Buffer {
    return this.#record.body;
  }
  get stub(): StubHandle | undefined {
    return this.#record.stub;
  }
  get responseStatus(): number | undefined {
    return this.#record.responseStatus;
  }
  get aborted(): boolean {
    return this.#record.aborted;
  }
  get signal(): AbortSignal {
    return this.#record.signal;
  }
  get clientCertificate(): ClientCertificate | undefined {
    return this.#record.clientCertificate;
  }

  text(): string {
    const record = this.#record;
    // Conditions refuse a cut-off upload, but a person may want to see how far it got.
    const cutOff = record.aborted && record.bodyFault !== undefined;
    return this.#unwrap(
      'text',
      cutOff ? decodeText(record.body, charsetOf(contentTypeOf(record))) : record.read(readText),
    );
  }

  json<T>(): T {
    return copyJSON(this.#unwrap('json', this.#record.read(readJSON)).root) as T;
  }

  xml<T>(): T {
    return xmlToObject(this.#unwrap('xml', this.#record.read(readXML))) as T;
  }

  formData(): RequestFormData {
    const fields = this.#unwrap('formData', this.#record.read(readForm));
    return {
      get: (name) => valuesNamed(fields, name)[0] ?? null,
      getAll: (name) => valuesNamed(fields, name),
      has: (name) => valuesNamed(fields, name).length > 0,
      *[Symbol.iterator]() {
        for (const [name, value] of fields) yield [name, value];
      },
    };
  }

  toString(): string {
    return `${this.method} ${this.requestURI}`;
  }

  toJSON(): object {
    return summarise(this.#record);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return this.toJSON();
  }

  #unwrap<T>(call: string, reading: Reading<T>): T {
    if (reading.cause === undefined) return reading.value;
    throw new Error(`request.${call}() failed for ${this.toString()}: ${reading.cause}.`);
  }
}

class HeadersView implements RequestHeaders {
  readonly #record: RequestRecord;

  constructor(record: RequestRecord) {
    this.#record = record;
  }

  get(name: string): string | null {
    const values = this.getAll(name);
    return values.length === 0 ? null : values.join(', ');
  }

  getAll(name: string): string[] {
    return this.#record.headerValues(name.toLowerCase());
  }

  has(name: string): boolean {
    return this.getAll(name).length > 0;
  }

  *[Symbol.iterator](): Iterator<[string, string]> {
    const lines = this.#record.headerLines;
    for (let i = 0; i < lines.length; i += 2) yield [lines[i]!, lines[i + 1]!];
  }

  toJSON(): [string, string][] {
    return [...this];
  }

  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return this.toJSON();
  }
}
