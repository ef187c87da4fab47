import { isToken } from '../../platform/arguments.js';
import { parseURL } from '../../platform/parse-url.js';
import { valuesInLines } from '../../request/headers-view.js';
import { mediaTypeOf } from '../../request/header-parameters.js';
import { isMultipart, readParts } from '../../request/multipart.js';
import { toByteText } from '../../request/percent-encoding.js';
import { RequestRecord } from '../../request/request-record.js';
import { storedBytes, textAsBytes } from '../file/har-body.js';
import type { Entry, HarBody, NameValue } from '../file/har.js';
import { fill } from '../secrets/placeholders.js';
import type { Line } from '../pass-through/relayed-headers.js';
import type { Base } from '../pass-through/upstream.js';

/** Where a recorded request had a placeholder. It is plain text in any syntax, so that the body still parses. */
export const ANY = 'webmocks0any0value';

export interface EntryRequest {
  readonly base: Base;
  readonly request: RequestRecord;
  /** Whether the file says what the body was. */
  readonly knowsBody: boolean;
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
  { request, _webmocks: notes }: Entry,
  harPath: string,
  upstreamPath: string,
  isName: (name: string) => boolean,
): EntryRequest | undefined {
  const open = (text: string): string => fill(text, isName, () => ANY);
  const url = toByteText(request.url).replace(/^ws/i, 'http');
  const [, origin, whole] = /^(https?:\/\/[^/?#]*)([^#]*)/i.exec(url) ?? [];
  if (origin === undefined || request.method === 'CONNECT') return undefined;
  const basePath = notes ? (notes.basePath ?? '') : whole!.startsWith(`${upstreamPath}/`) ? upstreamPath : '';
  const target = open(whole!.slice(basePath.length)).replace(/^(?!\/)/, '/');

  const post = request.postData ?? {};
  const lines = linesOf(request.headers).flat().map(open);
  const sentType = valuesInLines(lines, 'content-type')[0];
  const [body, type] = bodyOf(post, sentType ?? post.mimeType, harPath, open);
  const headers = type && type !== sentType ? ['content-type', type, ...lines] : lines;
  const record = Object.assign(new RequestRecord(request.method.toUpperCase(), target, '1.1', headers, ''), {
    body,
  });

  const declared = Math.max(request.bodySize ?? 0, Number(valuesInLines(lines, 'content-length')[0] ?? 0));
  return {
    base: { origin: parseURL(open(origin))?.origin ?? origin, path: basePath },
    request: record,
    knowsBody: notes !== undefined || (body.length > 0 ? !lacksFiles(record) : declared <= 0),
  };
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
