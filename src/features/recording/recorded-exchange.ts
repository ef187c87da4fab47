import { valueAt } from '../../core/matching/json/selector.js';
import { isUnder } from '../../core/matching/bracketed-names.js';
import { setOwn } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { TOO_LARGE, undoCodings } from '../../http/request/content-coding.js';
import { valuesInLines } from '../../http/request/headers-view.js';
import { mediaTypeOf } from '../../http/request/header-parameters.js';
import {
  copyJSON,
  eachDocument,
  type JSONDocument,
  parseJSON,
  readJSON,
} from '../../http/request/json-body.js';
import { isMultipart, readParts } from '../../http/request/multipart.js';
import { percentDecode, toByteText } from '../../http/request/percent-encoding.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { contentTypeOf } from '../../http/request/text-body.js';
import { parseURLEncoded, readQuery } from '../../http/request/url-encoded.js';
import { writeJSON } from '../../http/response/write-json.js';
import { type Edit, withEdits } from './fields/edits.js';
import { readXMLFields } from './fields/xml-fields.js';
import { asStoredText, MAX_RECORDED_BYTES } from './file/har-body.js';
import type { Names, Settings } from './options.js';
import { Chosen } from './secrets/overrides.js';
import { CHECKSUM, type Line } from './pass-through/relayed-headers.js';
import type { Base } from './pass-through/upstream.js';
import {
  datesOfSignature,
  isVolatileInRequest,
  isVolatileInResponse,
  withoutParameters,
} from './volatile.js';

/** An exchange with the real server, as it is heard. */
export interface Observed {
  readonly request: RequestRecord;
  /** Whether the request came for an intercepted or proxied origin. */
  readonly rerouted: boolean;
  /** Exchanges that overlap in time share this number. */
  readonly wave: number;
  /** On a clock that ticks whenever an exchange begins or ends. */
  readonly began: number;
  ended?: number;
  /** When it began, by the test's `Date`. */
  readonly time: number;
  readonly base: Base;
  headers?: readonly Line[];
  response?: { status: number; reason: string; headers: readonly Line[] };
  readonly chunks: Buffer[];
  length: number;
  /** Set when the answer is complete. */
  trailers?: readonly Line[];
}

/** A request or response with what changes from run to run taken out. */
export interface Message {
  readonly headers: readonly Line[];
  /** Byte text: UTF-8 if `isText`, else the bytes themselves. */
  readonly body: string;
  readonly isText: boolean;
}

const BOUNDARY = 'webmocks-boundary';

/** `mark` stands for each value that is ignored. */
export function stableTarget(request: RequestRecord, { ignore }: Settings, mark: string): string {
  const ignored = [...ignore.query, ...datesOfSignature(request.read(readQuery))];
  const path = withoutParameters(request.path, ignore.path, () => mark);
  return path + (request.search && `?${blankFields(request.search.slice(1), ignored, mark)}`);
}

export function stableRequest(
  { request, headers = [] }: Observed,
  settings: Settings,
  mark: string,
): Message {
  if (request.bodyFault !== undefined) throw unreadable(request.bodyFault);
  if (request.body.length > MAX_RECORDED_BYTES) throw tooLarge();
  const wanted = [...settings.matchHeaders, ...settings.keep.headers];
  const lines = headers.filter(([name]) => wanted.includes(name.toLowerCase()) || !isVolatileInRequest(name));
  const parts = isMultipart(request) ? request.read(readParts) : undefined;
  if (!parts || parts.cause !== undefined) return message(lines, withoutIgnored(request, settings, mark));

  const pieces = parts.value.map(({ name, headers, content }) => {
    const head = headers
      .filter(([it]) => it !== 'content-transfer-encoding')
      .map((line) => `${line.join(': ')}\r\n`);
    const isIgnored = settings.ignore.form.some((it) => isUnder(name ?? '', it));
    const blanked = isIgnored ? mark : blankJSON(content.toString(), settings.ignore, mark);
    return `${head.join('')}\r\n${blanked === undefined ? content.toString('latin1') : toByteText(blanked)}\r\n`;
  });
  let boundary = BOUNDARY;
  while (pieces.some((piece) => piece.includes(boundary))) boundary += '-1';
  const typed = lines.map(([name, value]): Line => [
    name,
    /^content-type$/i.test(name) ? value.replace(/(boundary=)(?:"[^"]*"|[^;]*)/i, `$1${boundary}`) : value,
  ]);
  return message(
    typed,
    Buffer.from(
      `${pieces.map((piece) => `--${boundary}\r\n${piece}`).join('')}--${boundary}--\r\n`,
      'latin1',
    ),
  );
}

export function stableResponse(observed: Observed, { keep }: Settings): Message {
  const lines = observed.response?.headers ?? [];
  const isCoded = valuesInLines(lines.flat(), 'content-encoding').length > 0;
  // The length of a body that was left half-way cannot be worked out again.
  const keepsFraming = observed.request.method === 'HEAD' || (!observed.trailers && !isCoded);
  const isKept = (name: string): boolean => {
    if (/^content-(?:length|encoding)$/i.test(name)) return keepsFraming;
    // The body is stored decoded, and a checksum is of the bytes that were sent.
    if (CHECKSUM.test(name)) return keepsFraming || !isCoded;
    return keep.headers.includes(name.toLowerCase()) || !isVolatileInResponse(name);
  };
  return message(
    lines.filter(([name]) => isKept(name)).map(withoutExpiry),
    decodedBody(observed, lines.flat()),
  );
}

/** A cookie that had expired by the time of the replay would be dropped. One that is being deleted stays so. */
function withoutExpiry([name, value]: Line): Line {
  return [
    name,
    /^set-cookie$/i.test(name) ? value.replace(/;\s*expires=(?![^;]*19[6-9]\d)[^;]*/i, '') : value,
  ];
}

function decodedBody({ chunks, length, trailers }: Observed, headers: readonly string[]): Buffer {
  if (length > MAX_RECORDED_BYTES) throw tooLarge();
  const sent = Buffer.concat(chunks);
  const body = undoCodings(sent, headers, MAX_RECORDED_BYTES);
  if (body.cause === undefined) return body.value;
  if (body === TOO_LARGE) throw tooLarge();
  const coding = trailers ? undefined : valuesInLines(headers, 'content-encoding').join();
  // The client left in the middle of compressed data.
  const zlib = builtin('node:zlib');
  if (coding === 'gzip') return zlib.gunzipSync(sent, { finishFlush: zlib.constants.Z_SYNC_FLUSH });
  if (coding === 'br')
    return zlib.brotliDecompressSync(sent, { finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH });
  throw unreadable(body.cause);
}

function message(headers: readonly Line[], body: Buffer): Message {
  const text = asStoredText(body, valuesInLines(headers.flat(), 'content-type')[0]);
  return {
    headers,
    body: text === undefined ? body.toString('latin1') : toByteText(text),
    isText: text !== undefined,
  };
}

function withoutIgnored(request: RequestRecord, { ignore }: Settings, mark: string): Buffer {
  if (mediaTypeOf(contentTypeOf(request)) === 'application/x-www-form-urlencoded')
    return Buffer.from(blankForm(request.body.toString('latin1'), ignore, mark), 'latin1');
  const text = ignore.form.length > 0 ? request.body.toString('latin1') : '';
  if (/^(?:\xef\xbb\xbf)?\s*</.test(text)) return Buffer.from(blankXML(text, ignore, mark), 'latin1');
  const json = ignore.json.length > 0 ? request.read(readJSON) : undefined;
  if (!json || json.cause !== undefined) return request.body;
  const lines = Array.from(eachDocument(json.value), (document) =>
    writeJSON('The body', replaceIgnored(document, ignore.json, mark)),
  );
  return Buffer.from(lines.join('\n') + (json.value.lines ? '\n' : ''));
}

/** A copy of a document with `mark` at each of the paths; or, with no mark, without those keys. */
export function replaceIgnored(
  document: JSONDocument,
  paths: Settings['ignore']['json'],
  mark?: string,
): unknown {
  const locations = paths.flatMap((path) => Array.from(path.select(document), ({ location }) => location));
  if (locations.length === 0) return document.root;
  if (locations.some(({ length }) => length === 0)) return mark ?? null;
  const root = copyJSON(document.root);
  // The deepest first, while the way to them is still there.
  for (const location of locations.sort((a, b) => b.length - a.length)) {
    const parent = valueAt(root, location.slice(0, -1)) as Record<string, unknown>;
    const key = String(location.at(-1));
    if (mark !== undefined || Array.isArray(parent)) setOwn(parent, key, mark ?? null);
    else delete parent[key];
  }
  return root;
}

/** The object or list that a form's field or a part holds as JSON. */
export function documentIn(value: string): JSONDocument | undefined {
  const parsed = /^\s*[[{]/.test(value) ? parseJSON(value) : undefined;
  return parsed && parsed.cause === undefined ? parsed.value : undefined;
}

/** Nothing, unless the value is JSON in which something is ignored. */
function blankJSON(value: string, { json }: Names, mark: string): string | undefined {
  const document = json.length > 0 ? documentIn(value) : undefined;
  const blanked = document && replaceIgnored(document, json, mark);
  return blanked === document?.root ? undefined : writeJSON('The field', blanked);
}

function blankForm(text: string, ignore: Names, mark: string): string {
  const rest = ignore.form.length > 0 ? blankFields(text, ignore.form, mark) : text;
  if (ignore.json.length === 0) return rest;
  return rest.replace(/(?<=^|&)([^&=]*)=[^&]*/g, (pair, key: string) => {
    const blanked = blankJSON(parseURLEncoded(pair)[0]?.[1] ?? '', ignore, mark);
    return blanked === undefined ? pair : `${key}=${encodeURIComponent(blanked)}`;
  });
}

function blankFields(text: string, names: readonly string[], mark: string): string {
  return text.replace(/(?<=^|&)([^&=]*)=[^&]*/g, (found, key: string) =>
    names.some((name) => isUnder(percentDecode(key.replaceAll('+', ' ')), name)) ? `${key}=${mark}` : found,
  );
}

function blankXML(text: string, ignore: Names, mark: string): string {
  const ignored = new Chosen(ignore);
  const edits: Edit[] = [];
  readXMLFields({ text }, (field) => {
    const span = ignored.has(field) ? field.locate() : undefined;
    if (span) edits.push({ ...span, text: mark });
  });
  return withEdits(text, edits);
}

function tooLarge(): Error {
  return new Error('a body is larger than 32 MiB. Declare a stub for that request');
}

function unreadable(cause: string): Error {
  return new Error(`${cause}, so it cannot be searched for secrets. Declare a stub for that request`);
}
