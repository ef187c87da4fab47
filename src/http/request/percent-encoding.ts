import { builtin } from '../../platform/load.js';

// "Byte text" here is a string with one character for each byte, which is how Node hands over a request's head.

const ESCAPE = /%[0-9a-f]{2}/gi;
const SLICE_LENGTH = 16 * 1024;
const NOT_PLAIN = /[%\x80-\xff]/;
const UTF8_OR_STRAY_BYTE =
  /((?:[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}))|[\x80-\xff]/g;

export function toByteText(text: string): string {
  return /[^\0-\x7f]/.test(text) ? Buffer.from(text).toString('latin1') : text;
}

/** Byte text read as UTF-8, or `undefined` if it is not that. */
export function asUTF8(byteText: string): string | undefined {
  if (!/[\x80-\xff]/.test(byteText)) return byteText;
  const bytes = Buffer.from(byteText, 'latin1');
  return builtin('node:buffer').isUtf8(bytes) ? bytes.toString() : undefined;
}

/** Undoes the escapes, giving byte text. A `%` that starts no escape stays. */
export function unescapeBytes(byteText: string): string {
  if (!byteText.includes('%')) return byteText;
  return inSlices(byteText, (slice) => slice.replace(ESCAPE, unescapeByte));
}

export function unescapeByte(escape: string): string {
  return String.fromCharCode(parseInt(escape.slice(1), 16));
}

/**
 * Converts byte text a slice at a time. `replace` holds all its matches at once, which for a large body takes many times
 * its size. No slice ends inside an escape, be it with `%` or `=`, or inside a UTF-8 character.
 */
export function inSlices(byteText: string, convert: (slice: string) => string): string {
  if (byteText.length <= SLICE_LENGTH) return convert(byteText);
  const converted: string[] = [];
  for (let start = 0; start < byteText.length;) {
    const limit = start + SLICE_LENGTH;
    const unfinished = /[%=][^%=]?$|[\xc2-\xf4][\x80-\xbf]{0,2}$/.exec(byteText.slice(limit - 3, limit));
    const end = limit - (unfinished?.[0].length ?? 0);
    converted.push(convert(byteText.slice(start, end)));
    start = end;
  }
  return converted.join('');
}

export function escapeByte(byte: string): string {
  return `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}

/** Decodes as UTF-8. A byte that is not UTF-8 stays an escape, so that `%E8` and `%E9` still differ. */
export function percentDecode(byteText: string): string {
  if (!NOT_PLAIN.test(byteText)) return byteText;
  const bytes = unescapeBytes(byteText);
  const decode = (found: string, utf8?: string): string => (utf8 ? asUTF8(utf8)! : escapeByte(found));
  return asUTF8(bytes) ?? inSlices(bytes, (slice) => slice.replace(UTF8_OR_STRAY_BYTE, decode));
}

/** One spelling for all that mean the same path: only `%`, a `/` inside a segment and non-ASCII are escaped. */
export function canonicalPath(byteText: string): string {
  if (!NOT_PLAIN.test(byteText)) return byteText;
  return byteText
    .split('/')
    .map((segment) => unescapeBytes(segment).replace(/[%/\x80-\xff]/g, escapeByte))
    .join('/');
}

/** As `canonicalPath`, for a path that a user or a document has written. */
export function canonicalText(text: string): string {
  return canonicalPath(toByteText(text));
}
