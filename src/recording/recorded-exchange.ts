import { valueAt } from '../matching/json/selector.js';
import { isUnder } from '../matching/bracketed-names.js';
import { setOwn } from '../platform/kinds.js';
import { TOO_LARGE, undoCodings } from '../request/content-coding.js';
import { valuesInLines } from '../request/headers-view.js';
import { mediaTypeOf } from '../request/header-parameters.js';
import { copyJSON, documentsOf, type JSONDocument, readJSON } from '../request/json-body.js';
import { isMultipart, readParts } from '../request/multipart.js';
import { percentDecode, toByteText } from '../request/percent-encoding.js';
import type { RequestRecord } from '../request/request-record.js';
import { contentTypeOf } from '../request/text-body.js';
import { writeJSON } from '../response/write-json.js';
import { asStoredText, MAX_RECORDED_BYTES } from './file/har-body.js';
import type { Settings } from './options.js';
import type { Line } from './pass-through/relayed-headers.js';
import type { Base } from './pass-through/upstream.js';

/** An exchange with the real server, as it is heard. */
export interface Observed {
  readonly request: RequestRecord;
  /** Whether the request came for an intercepted or proxied origin. */
  readonly rerouted: boolean;
  /** Exchanges that overlap in time share this number. */
  readonly wave: number;
  base?: Base;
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

/** Stands for an ignored value until the secrets have been replaced. */
export const IGNORED_MARK = 'webmocks-ignored-value';

const BOUNDARY = 'webmocks-boundary';
const VOLATILE_IN_REQUEST =
  /(?:^|-)(?:date|timestamp|nonce|request-?id|correlation|idempotency|invocation|telemetry|user-agent|sha256|md5|checksum)(?:-|$)|trace|^(?:baggage|b3|accept-encoding|content-encoding|x-amz-(?:trailer|decoded-content-length)|x-stainless-.*|sec-.*)$/i;
const CLOCK_IN_RESPONSE =
  /^(?:date|age|server-timing|x-(?:response-time|runtime|timer|envoy-upstream-service-time))$/i;

export function stableTarget({ path, search }: RequestRecord, { ignore }: Settings): string {
  return path + (search && `?${blankFields(search.slice(1), ignore.query)}`);
}

export function stableRequest({ request, headers }: Observed, settings: Settings): Message {
  if (request.bodyFault !== undefined) throw unreadable(request.bodyFault);
  if (request.body.length > MAX_RECORDED_BYTES) throw tooLarge();
  const lines = headers!.filter(
    ([name]) => settings.matchHeaders.includes(name.toLowerCase()) || !VOLATILE_IN_REQUEST.test(name),
  );
  const parts = isMultipart(request) ? request.read(readParts) : undefined;
  if (!parts || parts.cause !== undefined) return message(lines, withoutIgnored(request, settings));

  const pieces = parts.value.map(({ name, headers, content }) => {
    const head = headers
      .filter(([it]) => it !== 'content-transfer-encoding')
      .map((line) => `${line.join(': ')}\r\n`);
    const isIgnored = settings.ignore.form.some((it) => isUnder(name ?? '', it));
    return `${head.join('')}\r\n${isIgnored ? IGNORED_MARK : content.toString('latin1')}\r\n`;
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

export function stableResponse({ request, response, chunks, length }: Observed): Message {
  if (length > MAX_RECORDED_BYTES) throw tooLarge();
  const lines = response?.headers ?? [];
  const body = undoCodings(Buffer.concat(chunks), lines.flat(), MAX_RECORDED_BYTES);
  if (body.cause !== undefined) throw body === TOO_LARGE ? tooLarge() : unreadable(body.cause);
  const framing = request.method === 'HEAD' ? /^$/ : /^content-(?:length|encoding)$/i;
  const kept = lines
    .filter(([name]) => !CLOCK_IN_RESPONSE.test(name) && !framing.test(name))
    // A cookie that had expired by the time of the replay would be dropped. One that is being deleted stays so.
    .map(([name, value]): Line => [
      name,
      /^set-cookie$/i.test(name) ? value.replace(/;\s*expires=(?![^;]*19[6-9]\d)[^;]*/i, '') : value,
    ]);
  return message(kept, body.value);
}

function message(headers: readonly Line[], body: Buffer): Message {
  const text = asStoredText(body, valuesInLines(headers.flat(), 'content-type')[0]);
  return {
    headers,
    body: text === undefined ? body.toString('latin1') : toByteText(text),
    isText: text !== undefined,
  };
}

function withoutIgnored(request: RequestRecord, { ignore }: Settings): Buffer {
  if (mediaTypeOf(contentTypeOf(request)) === 'application/x-www-form-urlencoded' && ignore.form.length > 0)
    return Buffer.from(blankFields(request.body.toString('latin1'), ignore.form), 'latin1');
  const json = ignore.json.length > 0 ? request.read(readJSON) : undefined;
  if (!json || json.cause !== undefined) return request.body;
  const lines = documentsOf(json.value).map((document) =>
    writeJSON('The body', replaceIgnored(document, ignore.json, IGNORED_MARK)),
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

function blankFields(text: string, names: readonly string[]): string {
  return text.replace(/(?<=^|&)([^&=]*)=[^&]*/g, (found, key: string) =>
    names.some((name) => isUnder(percentDecode(key.replaceAll('+', ' ')), name))
      ? `${key}=${IGNORED_MARK}`
      : found,
  );
}

function tooLarge(): Error {
  return new Error('a body is larger than 32 MiB. Declare a stub for that request');
}

function unreadable(cause: string): Error {
  return new Error(`${cause}, so it cannot be searched for secrets. Declare a stub for that request`);
}
