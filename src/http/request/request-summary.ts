import { clip } from '../../platform/clip.js';
import { setOwn } from '../../platform/kinds.js';
import { decodeText } from './charset.js';
import { charsetOf } from './header-parameters.js';
import type { RequestRecord } from './request-record.js';
import { contentTypeOf } from './text-body.js';

const CREDENTIALS = new Set(['authorization', 'proxy-authorization', 'cookie']);
const MAX_HEADERS = 20;
const MAX_TEXT = 200;

/** What `console.log` and `JSON.stringify` show of a request: short, and without credentials. */
export function summarise(request: RequestRecord): object {
  const headers: Record<string, string> = {};
  for (let i = 0; i < request.headerLines.length && i < MAX_HEADERS * 2; i += 2) {
    const name = request.headerLines[i]!.toLowerCase();
    const value = CREDENTIALS.has(name) ? '(hidden)' : shorten(request.headerValues(name).join(', '));
    setOwn(headers, shorten(name), value);
  }
  return {
    method: request.method,
    requestURI: shorten(request.requestURI),
    headers,
    ...(request.body.length > 0 && { body: previewBody(request) }),
    ...(request.responseStatus !== undefined && { responseStatus: request.responseStatus }),
    ...(request.aborted && { aborted: true }),
  };
}

/** The start of a body, read without decoding the whole of it. */
export function previewBody(request: RequestRecord): string {
  const { body } = request;
  const start = decodeText(body.subarray(0, MAX_TEXT * 8), charsetOf(contentTypeOf(request)));
  if (start.cause !== undefined || looksBinary(start.value.slice(0, MAX_TEXT))) {
    return `(${body.length} bytes: ${body.toString('hex', 0, 12)}${body.length > 12 ? '…' : ''})`;
  }
  return start.value.length > MAX_TEXT ? `${shorten(start.value)} (${body.length} bytes)` : start.value;
}

export function looksBinary(text: string): boolean {
  // eslint-disable-next-line no-control-regex
  if (/[\0-\x08\x0e-\x1a]/.test(text)) return true;
  return text.split('\ufffd', 20).length > Math.min(19, text.length / 4 + 1);
}

function shorten(text: string): string {
  return clip(text, MAX_TEXT);
}
