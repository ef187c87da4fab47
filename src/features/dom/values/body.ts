import { show, tagOf } from '../../../platform/kinds.js';
import { builtin } from '../../../platform/load.js';
import { nodeGlobal } from '../../../platform/node-global.js';
import { valueUnderSymbol } from '../window.js';

// Each runner leaves the page with another mix of its own classes and Node's, and each `Request` takes only some of
// them. So a body is known here by its shape, and leaves as text, bytes or a stream of Node's, which all of them take.

/** A body in a form that any `Request` or `Response` takes. */
export interface PlainBody {
  /** Each call gives the whole body, unless it `isStream`. */
  open(): string | Buffer | ReadableStream<Uint8Array>;
  /** The `Content-Type` that goes with the value. */
  readonly type?: string;
  /** The length of a body that opens as a stream, though its size is known. */
  readonly length?: number;
  /** Whether the page gave a stream, which can be read only once. */
  readonly isStream?: boolean;
}

/** A blob whose bytes can only be awaited is kept as it is. */
type Piece = Buffer | Blob;

/** What `FormData` and `Blob` make of a blob that is not of their own class. */
const LOST_BLOB = /^\[object (?:Blob|File)\]$/;

/** Converts whatever a page may give as a body. Throws for a value that would be sent as `[object …]`. */
export function plainBody(value: unknown): PlainBody {
  if (typeof value === 'string') return { open: () => value };
  if (ArrayBuffer.isView(value))
    return joined([Buffer.from(value.buffer, value.byteOffset, value.byteLength)]);
  if (builtin('node:util').types.isAnyArrayBuffer(value)) return joined([Buffer.from(value)]);
  if (isBlob(value)) return joined([pieceOf(value, 'The body')], value.type || undefined);
  if (hasMethods(value, 'getAll', 'sort'))
    return joined([Buffer.from(String(value))], 'application/x-www-form-urlencoded;charset=UTF-8');
  if (hasMethods(value, 'getAll', 'entries')) return multipart(value as FormData);
  if (hasMethods(value, Symbol.asyncIterator)) {
    const stream =
      value instanceof nodeGlobal.ReadableStream ? value : streamOf(value as AsyncIterable<Buffer>);
    return { open: () => stream as ReadableStream<Uint8Array>, isStream: true };
  }
  return { open: constantText(value) };
}

/** Gives a message the `Content-Type` of its body, unless it has one. */
export function setDefaultType({ headers }: Request | Response, body: PlainBody | undefined): void {
  if (body?.type && !headers.has('content-type')) headers.set('content-type', body.type);
}

export function isBlob(value: unknown): value is Blob {
  const { size, type } = Object(value) as Partial<Blob>;
  return typeof size === 'number' && typeof type === 'string' && hasMethods(value, 'slice');
}

/** The bytes that jsdom or happy-dom holds for a blob. An older jsdom gives them only to a `FileReader`, by a timer. */
export function bytesInside(blob: Blob): Buffer | undefined {
  const ofJSDOM = valueUnderSymbol(blob, 'impl') as { _buffer?: unknown; _bytes?: unknown } | undefined;
  const bytes = ofJSDOM?._buffer ?? ofJSDOM?._bytes ?? valueUnderSymbol(blob, 'buffer');
  return ArrayBuffer.isView(bytes)
    ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
    : undefined;
}

/** A stream of Node's, whose pieces are awaited only when it is read. */
export function streamOf(
  pieces: Iterable<Uint8Array | Pick<Blob, 'arrayBuffer'>> | AsyncIterable<Uint8Array | string>,
): ReadableStream<Uint8Array> {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for await (const piece of pieces) {
      const isReady = typeof piece === 'string' || ArrayBuffer.isView(piece);
      yield isReady ? Buffer.from(piece) : Buffer.from(await piece.arrayBuffer());
    }
  }
  return builtin('node:stream/web').ReadableStream.from(chunks());
}

function hasMethods(value: unknown, ...names: PropertyKey[]): boolean {
  return names.every((name) => typeof Reflect.get(Object(value) as object, name) === 'function');
}

function constantText(value: unknown): () => string {
  const text = hasMethods(value, 'toString') ? String(value) : '[object Object]';
  if (!/(?:^|,)\[object \w+\](?:,|$)/.test(text)) return () => text;
  const fix = ['Object', 'Array'].includes(tagOf(value))
    ? 'To send it as JSON, pass JSON.stringify(…) of it.'
    : "Pass text, bytes, a stream, or the page's Blob, FormData or URLSearchParams.";
  throw new TypeError(`The body ${show(value)} would be sent as the text "${text}". ${fix}`);
}

function pieceOf(blob: Blob, place: string): Piece {
  const bytes = bytesInside(blob);
  if (bytes && bytes.length < 20) refuseLostBlob(bytes.toString(), place);
  if (bytes ?? hasMethods(blob, 'arrayBuffer')) return bytes ?? blob;
  throw new TypeError(`${place} is a Blob whose bytes cannot be read, since it has no arrayBuffer().`);
}

function refuseLostBlob(text: string, place: string): void {
  if (!LOST_BLOB.test(text)) return;
  throw new TypeError(
    `${place} holds the text "${text}", because it was given a Blob or File of another class than its own, such as ` +
      "that of node:buffer. Make all of them with the page's global classes.",
  );
}

function joined(pieces: Piece[], type?: string): PlainBody {
  if (pieces.every((piece) => Buffer.isBuffer(piece))) {
    // A copy, since the page may change its bytes once the call has returned.
    const bytes = Buffer.concat(pieces);
    return { open: () => bytes, type };
  }
  const length = pieces.reduce((sum, piece) => sum + (Buffer.isBuffer(piece) ? piece.length : piece.size), 0);
  return { open: () => streamOf(pieces), type, length };
}

/** By the HTML standard's "multipart/form-data encoding algorithm". */
function multipart(form: FormData): PlainBody {
  const boundary = `----formdata-${builtin('node:crypto').randomUUID()}`;
  const withCRLF = (text: string): string => text.replace(/\r\n?|\n/g, '\r\n');
  const quoted = (text: string): string => `"${text.replace(/[\r\n"]/g, encodeURIComponent)}"`;
  const pieces = [...form.entries()].flatMap(([name, value]): Piece[] => {
    const place = `The form's field "${name}"`;
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(withCRLF(name))}`;
    if (typeof value === 'string') {
      refuseLostBlob(value, place);
      return [Buffer.from(`${head}\r\n\r\n${withCRLF(value)}\r\n`)];
    }
    const type = value.type || 'application/octet-stream';
    const fileHead = `${head}; filename=${quoted(value.name ?? 'blob')}\r\nContent-Type: ${type}\r\n\r\n`;
    return [Buffer.from(fileHead), pieceOf(value, place), Buffer.from('\r\n')];
  });
  return joined([...pieces, Buffer.from(`--${boundary}--\r\n`)], `multipart/form-data; boundary=${boundary}`);
}
