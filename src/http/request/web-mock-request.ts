/** A `Buffer` where Node's types are installed, else its base class. Either can be the body of a `Response`. */
export type Bytes = typeof globalThis extends { Buffer: { alloc(size: number): infer NodeBuffer } }
  ? NodeBuffer
  : ReturnType<Uint8Array['slice']>;

/** A request that the server received. Read-only and synchronous. */
export interface WebMockRequest {
  /** The method as sent, such as `'POST'`. */
  readonly method: string;
  /** `'1.0'`, `'1.1'` or `'2.0'`. */
  readonly httpVersion: string;
  /** The request target as sent, with the query: `'/orders?dry=1'`. */
  readonly requestURI: string;
  /** The absolute URL. An intercepted request keeps its original origin. */
  readonly url: string;
  /** The path as sent, without the query. */
  readonly path: string;
  /** The decoded query. Changing it changes nothing in the history. */
  readonly query: URLSearchParams;
  /** The decoded path parameters of the pattern at hand; in `history`, of the stub that answered. */
  readonly params: Readonly<Record<string, string>>;
  /** The header lines. */
  readonly headers: RequestHeaders;
  /** Cookie values as sent, by name. Of two with one name, the first. */
  readonly cookies: Readonly<Record<string, string>>;
  /** The body with `Content-Encoding` undone; as `rawBody` if that was not possible. */
  readonly body: Bytes;
  /** The body as sent, before `Content-Encoding` is undone. */
  readonly rawBody: Bytes;
  /** The stub that answered, if one did. */
  readonly stub: StubHandle | undefined;
  /** The status sent, once the head of the response has been. */
  readonly responseStatus: number | undefined;
  /** Whether the client left before the exchange was over. */
  readonly aborted: boolean;
  /** Fires when the client leaves, or when `reset()` or `stop()` cancels the exchange. */
  readonly signal: AbortSignal;
  /** The certificate that the client showed, with the option `https.requestCert` or to an intercepted origin. */
  readonly clientCertificate: ClientCertificate | undefined;
  /** The body, decoded by byte-order mark, else declared charset, else XML declaration, else UTF-8. */
  text(): string;
  /** A copy of the parsed body. An integer that a `number` cannot hold exactly is a `bigint`. */
  json<T = unknown>(): T;
  /**
   * The body as a plain object of strings.
   * @example // <a id="1"><b>x</b><b>y</b></a>
   * request.xml() // { a: { '@_id': '1', b: ['x', 'y'] } }
   */
  xml<T = Record<string, unknown>>(): T;
  /** A copy of the value on each line of a JSON lines body. Any other JSON body counts as one line. */
  jsonLines<T = unknown>(): T[];
  /** The fields of a URL-encoded or multipart body. */
  formData(): RequestFormData;
  /** Every part of a `multipart/*` body, named or not. */
  parts(): RequestPart[];
  /**
   * A new standard `Request`, with the URL that the client named, the decoded body, and headers that fit it.
   * @example .toRespondWith((request) => app.fetch(request.toFetchRequest()))
   */
  toFetchRequest(): Request;
  /** The GraphQL operation, however it was sent, with the default values of its variables filled in. */
  graphQL<Variables = Record<string, unknown>>(): {
    name: string | undefined;
    type: 'query' | 'mutation' | 'subscription';
    query: string;
    variables: Variables;
  };
}

/** One part of a multipart body. */
export interface RequestPart {
  readonly name: string | undefined;
  /** `''` if none was given, but the part is binary. */
  readonly filename: string | undefined;
  /** `'text/plain'` if none was given. */
  readonly contentType: string;
  readonly headers: RequestHeaders;
  readonly content: Bytes;
}

/** Request headers, as `Headers` that cannot be changed. Names ignore case; iterating gives the lines as sent. */
export type RequestHeaders = HeaderLines & Headers;

export interface HeaderLines extends Iterable<[name: string, value: string]> {
  /** All lines of that name joined with `, `, or `null`. */
  get(name: string): string | null;
  /** The value of each line of that name. */
  getAll(name: string): string[];
  /** Whether a line of that name was sent. */
  has(name: string): boolean;
}

/** The fields of a form, in the order sent. */
export interface RequestFormData extends Iterable<[name: string, value: string | UploadedFile]> {
  /** The first field of that name, or `null`. */
  get(name: string): string | UploadedFile | null;
  /** Every field of that name. */
  getAll(name: string): (string | UploadedFile)[];
  /** Whether a field of that name was sent. */
  has(name: string): boolean;
}

/** A file in a multipart form. */
export interface UploadedFile {
  readonly filename: string;
  readonly contentType: string;
  readonly content: Bytes;
}

/** The main fields of what Node's `getPeerCertificate()` gives. */
export interface ClientCertificate {
  readonly subject: Readonly<Record<string, string | string[] | undefined>>;
  readonly issuer: Readonly<Record<string, string | string[] | undefined>>;
  readonly serialNumber: string;
  readonly fingerprint256: string;
  /** The certificate in DER. */
  readonly raw: Bytes;
}

/** What a stub and each of its responses have in common. */
export interface StubHandle {
  /** The requests in the history that this stub answered. */
  readonly requests: readonly WebMockRequest[];
  /** Unregisters the stub. */
  remove(): void;
  /** The pattern, the responses and where the stub was declared. */
  toString(): string;
}
