import { isToken } from '../../../platform/arguments.js';
import { parseURL } from '../../../platform/parse-url.js';
import { valuesInLines } from '../../../http/request/headers-view.js';
import { mediaTypeOf } from '../../../http/request/header-parameters.js';
import { isMultipart, readParts } from '../../../http/request/multipart.js';
import { toByteText } from '../../../http/request/percent-encoding.js';
import { RequestRecord } from '../../../http/request/request-record.js';
import { storedBytes, textAsBytes } from '../file/har-body.js';
import type { Entry, HarBody, NameValue } from '../file/har.js';
import type { Settings } from '../options.js';
import { fill, IGNORED } from '../secrets/placeholders.js';
import { withoutParameters } from '../volatile.js';
import { slotFor } from './slots.js';
import type { Line } from '../pass-through/relayed-headers.js';
import type { Base } from '../pass-through/upstream.js';

const ANY = slotFor(IGNORED);

export interface EntryRequest {
  readonly base: Base;
  readonly request: RequestRecord;
  /** Whether the file says what the body was. */
  readonly knowsBody: boolean;
  readonly knowsHeaders: boolean;
}

/** The lines that can be sent again. Browsers list pseudo-headers, and join repeated ones with line breaks. */
export function linesOf(headers: readonly NameValue[] | undefined): Line[] {
  return (headers ?? [])
    .filter(({ name }) => isToken(name))
    .flatMap(({ name, value }) =>
      String(value ?? '')
        .split(/\r?\n/)
        .map((line): Line => [name, /[^\0-\xff]/.test(line) ? toByteText(line) : line]),
    );
}

/** Nothing for what no client can send here, such as a `data:` URL. */
export function requestOf(
  entry: Entry,
  harPath: string,
  settings: Settings,
  isName: (name: string) => boolean,
): EntryRequest | undefined {
  const { request } = entry;
  const open = (text: string): string => fill(text, isName, slotFor);
  const url = toByteText(request.url).replace(/^ws/i, 'http');
  const [, origin, whole = '', query = ''] = /^(https?:\/\/[^/?#]*)([^?#]*)([^#]*)/i.exec(url) ?? [];
  if (origin === undefined || request.method === 'CONNECT') return undefined;
  const basePath = basePathOf(entry, whole, settings);
  const path = withoutParameters(open(whole.slice(basePath.length)) || '/', settings.ignore.path, () => ANY);
  const lines = linesOf(request.headers).flat().map(open);
  const sentType = valuesInLines(lines, 'content-type')[0];
  const post = request.postData ?? {};
  const [body, type] = bodyOf(post, sentType ?? post.mimeType, harPath, open);
  const headers = type && type !== sentType ? ['content-type', type, ...lines] : lines;
  const record = new RequestRecord(request.method.toUpperCase(), path + open(query), '1.1', headers, '');
  record.body = body;
  return {
    base: { origin: parseURL(open(origin))?.origin ?? origin, path: basePath },
    request: record,
    knowsBody: knowsBody(entry, record),
    knowsHeaders: lines.length > 0 || entry._webmocks !== undefined,
  };
}

/** A file of another tool has the path of the option `upstream` in its URLs, and does not say so. */
function basePathOf({ _webmocks: notes }: Entry, path: string, { destination }: Settings): string {
  if (notes) return notes.basePath ?? '';
  const upstreamPath = destination.base?.path ?? '';
  return path.startsWith(`${upstreamPath}/`) ? upstreamPath : '';
}

function knowsBody({ request: { bodySize = 0 }, _webmocks: notes }: Entry, record: RequestRecord): boolean {
  if (notes) return true;
  if (record.body.length > 0) return !lacksFiles(record);
  const [length] = record.headerValues('content-length');
  if (bodySize > 0 || Number(length) > 0) return false;
  // A size of -1 says that the tool does not know.
  return bodySize === 0 || length !== undefined || ['GET', 'HEAD'].includes(record.method);
}

function bodyOf(
  post: HarBody,
  type: string | undefined,
  harPath: string,
  open: (text: string) => string,
): [Buffer, type: string | undefined] {
  const bytes = storedBytes(post, harPath);
  if (bytes) return [Buffer.from(open(bytes.toString('latin1')), 'latin1'), type];
  if (post.text || !post.params?.length)
    return [textAsBytes(open(post.text ?? ''), type) ?? Buffer.from(open(post.text!)), type];
  if (!mediaTypeOf(type).startsWith('multipart/')) {
    // Some tools give the values as they were sent, and others decoded.
    const escape = (text: string): string =>
      /%[\da-f]{2}/i.test(text) && !/[\s&=]/.test(text) ? text : encodeURIComponent(text);
    const pairs = post.params.map(
      ({ name, value }) => `${escape(name)}=${escape(open(String(value ?? '')))}`,
    );
    return [Buffer.from(pairs.join('&')), 'application/x-www-form-urlencoded'];
  }
  const parts = post.params.map(({ name, value, fileName }) => {
    const file = fileName === undefined ? '' : `; filename="${fileName}"`;
    const content = value === '(binary)' || (file && !value) ? ANY : open(String(value ?? ''));
    return `--webmocks\r\nContent-Disposition: form-data; name="${name}"${file}\r\n\r\n${content}\r\n`;
  });
  return [Buffer.from(`${parts.join('')}--webmocks--`), 'multipart/form-data; boundary=webmocks'];
}

/** Chrome leaves the content of an uploaded file out, and other tools garble it. */
function lacksFiles(request: RequestRecord): boolean {
  if (request.body.includes('\ufffd')) return true;
  const parts = isMultipart(request) ? readParts(request) : { value: [] };
  return !('value' in parts) || parts.value.some(({ filename, content }) => filename && content.length === 0);
}
