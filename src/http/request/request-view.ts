import { refuseExtra } from '../../platform/arguments.js';
import { escapeControls } from '../../platform/characters.js';
import { setOwn } from '../../platform/kinds.js';
import { queryReadableByName, readableByName } from './by-name.js';
import { decodeText } from './charset.js';
import { readCookies } from './cookies.js';
import { fetchRequestOf } from './fetch-request.js';
import { codingFaultOfField, filenameOf, readForm } from './form-body.js';
import { charsetOf } from './header-parameters.js';
import { HeadersView } from './headers-view.js';
import { readRootJSON, readRootXML } from './inner-parts.js';
import { copyJSON, eachDocument, wholeJSON } from './json-body.js';
import { readParts } from './multipart.js';
import { type Params, type Reading, type RequestRecord, undecided } from './request-record.js';
import { summarise } from './request-summary.js';
import { contentTypeOf, readText } from './text-body.js';
import { readQuery, valuesNamed } from './url-encoded.js';
import type {
  Bytes,
  ClientCertificate,
  RequestFormData,
  RequestHeaders,
  RequestPart,
  StubHandle,
  WebMockRequest,
} from './web-mock-request.js';
import { xmlToObject } from './xml-object.js';

/** The request as users see it. It is the same object wherever the parameters are the same. */
export function viewOf(record: RequestRecord, params: Params = record.params): WebMockRequest {
  if (sameParams(params, record.params)) return (record.view ??= new RequestView(record));
  return new RequestView(record, params);
}

/** Gives every request a method that a feature implements. */
export function addReader<Name extends 'graphQL'>(
  name: Name,
  read: (record: RequestRecord) => Reading<ReturnType<WebMockRequest[Name]>>,
): void {
  RequestView.addReader(name, read);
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
  readonly rawBody: Bytes;
  declare readonly graphQL: WebMockRequest['graphQL'];
  readonly #record: RequestRecord;
  readonly #params: Params | undefined;

  constructor(record: RequestRecord, params?: Params) {
    this.method = record.method;
    this.requestURI = record.requestURI;
    this.headers = readableByName(new HeadersView(() => consult(record, record.headFault).headerLines));
    this.rawBody = record.rawBody as Bytes;
    const { rawBody, bodyFault } = record;
    // A body that was refused is not an empty one, so a predicate that looks at it cannot say no.
    if (bodyFault !== undefined && rawBody.length === 0)
      Object.defineProperty(this, 'rawBody', { get: () => consult(record, bodyFault).rawBody });
    this.#record = record;
    this.#params = params;
    Object.freeze(this);
  }

  static addReader(name: string, read: (record: RequestRecord) => Reading<unknown>): void {
    Object.defineProperty(this.prototype, name, {
      value(this: RequestView, ...none: []): unknown {
        refuseExtra(`request.${name}`, none);
        return this.#unwrap(name, read(this.#record));
      },
    });
  }

  get httpVersion(): string {
    return this.#record.httpVersion;
  }
  get url(): string {
    return this.#record.url;
  }
  get path(): string {
    return this.#record.path;
  }
  get query(): URLSearchParams {
    return queryReadableByName(new URLSearchParams(this.#record.read(readQuery) as [string, string][]));
  }
  get params(): Params {
    return Object.freeze(this.#params ?? this.#record.params);
  }
  get cookies(): Readonly<Record<string, string>> {
    const cookies: Record<string, string> = {};
    for (const [name, value] of consult(this.#record, this.#record.headFault).read(readCookies)) {
      if (!Object.hasOwn(cookies, name)) setOwn(cookies, name, value);
    }
    return Object.freeze(cookies);
  }
  get body(): Bytes {
    return consult(this.#record, this.#record.bodyFault).body as Bytes;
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

  text(...none: []): string {
    refuseExtra('request.text', none);
    const record = consult(this.#record, this.#record.bodyFault);
    // Conditions refuse a cut-off upload, but a person may want to see how far it got.
    const cutOff = record.aborted && record.bodyFault !== undefined;
    return this.#unwrap(
      'text',
      cutOff ? decodeText(record.body, charsetOf(contentTypeOf(record))) : record.read(readText),
    );
  }

  json<T>(...none: []): T {
    refuseExtra('request.json', none);
    return copyJSON(this.#unwrap('json', wholeJSON(this.#record.read(readRootJSON))).root) as T;
  }

  jsonLines<T>(...none: []): T[] {
    refuseExtra('request.jsonLines', none);
    const body = this.#unwrap('jsonLines', this.#record.read(readRootJSON));
    return Array.from(eachDocument(body), ({ root }) => copyJSON(root) as T);
  }

  xml<T>(...none: []): T {
    refuseExtra('request.xml', none);
    return xmlToObject(this.#unwrap('xml', this.#record.read(readRootXML))) as T;
  }

  parts(...none: []): RequestPart[] {
    refuseExtra('request.parts', none);
    return this.#unwrap('parts', this.#record.read(readParts)).map((part) => ({
      name: part.name,
      content: part.content as Bytes,
      filename: filenameOf(part),
      contentType: part.contentType ?? 'text/plain',
      headers: readableByName(new HeadersView(() => part.headers.flat())),
    }));
  }

  formData(...none: []): RequestFormData {
    refuseExtra('request.formData', none);
    const record = this.#record;
    const fields = this.#unwrap('formData', record.read(readForm));
    const getAll: RequestFormData['getAll'] = (name) => {
      consult(
        record,
        codingFaultOfField(record, (sent) => sent === name),
      );
      return valuesNamed(fields, name);
    };
    return readableByName<RequestFormData>({
      get: (name) => getAll(name)[0] ?? null,
      getAll,
      has: (name) => valuesNamed(fields, name).length > 0,
      *[Symbol.iterator]() {
        consult(
          record,
          codingFaultOfField(record, () => true),
        );
        for (const [name, value] of fields) yield [name, value];
      },
    });
  }

  toFetchRequest(...none: []): Request {
    refuseExtra('request.toFetchRequest', none);
    const { body, bodyFault } = this.#record;
    const reading = bodyFault === undefined ? { value: body } : undecided(bodyFault);
    return fetchRequestOf(this.#record, this.#unwrap('toFetchRequest', reading));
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
    return unwrap(`request.${call}`, this, this.#record, reading);
  }
}

/** What a view's method gives: the value, or else an error with the cause. */
export function unwrap<T>(
  call: string,
  view: { toString(): string },
  record: RequestRecord,
  reading: Reading<T>,
): T {
  if (reading.cause === undefined) return reading.value;
  if (reading.undecided) consult(record, reading.cause);
  throw new Error(escapeControls(`${call}() failed for ${view.toString()}: ${reading.cause}.`));
}

/** Notes that a predicate's answer may rest on a part that could not be read. */
function consult(record: RequestRecord, fault: string | undefined): RequestRecord {
  if (fault !== undefined) record.consulted = fault;
  return record;
}
