import { builtin } from '../../platform/load.js';

// "Byte text" here is a string with one character for each byte, which is how Node hands over a request's head.

const ESCAPE = /%[0-9a-f]{2}/gi;
const SPACE = 0x20;
/** A slice that ends between two UTF-8 characters, and is so short that `replace` holds few matches at a time. */
const SLICE = /.{1,16384}[\x80-\xbf]{0,3}/gs;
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
  return byteText.replace(ESCAPE, (escape) => String.fromCharCode(parseInt(escape.slice(1), 16)));
}

/**
 * The bytes that a text stands for, in which a mark and two hex digits are one byte. It is a loop, since
 * `replace` holds all its matches at once, which for a large body takes many times its size.
 */
export function bytesOfEscaped(text: string, syntax: 'url' | 'form' | 'quoted-printable'): Buffer {
  const byteText = /[^\0-\xff]/.test(text) ? toByteText(text) : text;
  const mark = syntax === 'quoted-printable' ? '=' : '%';
  const bytes = Buffer.allocUnsafe(byteText.length);
  let length = 0;
  for (let at = 0; at < byteText.length; at++) {
    const character = byteText[at];
    const escaped = character === mark ? hexAt(byteText, at + 1) * 16 + hexAt(byteText, at + 2) : NaN;
    if (!Number.isNaN(escaped)) {
      bytes[length++] = escaped;
      at += 2;
    } else if (character === mark && syntax === 'quoted-printable' && byteText.startsWith('\r\n', at + 1))
      at += 2;
    else bytes[length++] = character === '+' && syntax === 'form' ? SPACE : byteText.charCodeAt(at);
  }
  return bytes.subarray(0, length);
}

function hexAt(text: string, at: number): number {
  return parseInt(text.charAt(at), 16);
}

export function escapeByte(byte: string): string {
  return `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}

/** Decodes as UTF-8. A byte that is not UTF-8 stays an escape, so that `%E8` and `%E9` still differ. */
export function percentDecode(byteText: string): string {
  return NOT_PLAIN.test(byteText) ? decodeLeniently(bytesOfEscaped(byteText, 'url')) : byteText;
}

/** Decodes as UTF-8, with an escape for each byte that is not. */
export function decodeLeniently(bytes: Buffer): string {
  if (builtin('node:buffer').isUtf8(bytes)) return bytes.toString();
  const decode = (found: string, utf8?: string): string => (utf8 ? asUTF8(utf8)! : escapeByte(found));
  return bytes.toString('latin1').replace(SLICE, (slice) => slice.replace(UTF8_OR_STRAY_BYTE, decode));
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
