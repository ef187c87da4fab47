import { builtin, load } from '../../platform/load.js';
import { nodeGlobal } from '../../platform/node-global.js';
import { type Reading, undecided } from './request-record.js';

// UTF-32LE comes before UTF-16LE, whose mark it starts with.
const BYTE_ORDER_MARKS = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
] as const;

const { MAX_STRING_LENGTH } = builtin('node:buffer').constants;

const WESTERN = /^(?:iso[-_]?8859[-_]?1|latin-?1|(?:us-)?ascii|windows-1252|cp-?1252)$/i;

export function isUTF8(charset: string): boolean {
  return /^utf[-_]?8(?:-sig)?$/i.test(charset);
}

/** Whether a charset takes two or four bytes for an ASCII character. */
export function isWide(charset: string): boolean {
  return /^(?:utf[-_]?(?:16|32)|ucs-?[24]|unicode$)/i.test(charset);
}

export function byteOrderMark(bytes: Buffer): { charset: string; length: number } | undefined {
  if (bytes[0]! > 0 && bytes[0]! < 0xef) return undefined;
  const found = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte));
  return found && { charset: found[0], length: found[1].length };
}

/** The encoding that an XML declaration at the start of `text` names. */
export function xmlDeclarationCharset(text: string): string | undefined {
  return /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']/.exec(text)?.[1];
}

/** Decodes by byte-order mark, else the declared charset, else the XML declaration, else as UTF-8. */
export function decodeText(bytes: Buffer, declared: string | undefined): Reading<string> {
  const skipped = byteOrderMark(bytes)?.length;
  return decodeAs(skipped ? bytes.subarray(skipped) : bytes, charsetFor(bytes, declared));
}

export function charsetFor(bytes: Buffer, declared: string | undefined): string {
  return byteOrderMark(bytes)?.charset ?? declared ?? detectCharset(bytes);
}

/** Where `bytes`, which were decoded to `text`, stop being valid in their charset. */
export function firstInvalidByte(bytes: Buffer, text: string, charset: string): number | undefined {
  const mark = byteOrderMark(bytes)?.length ?? 0;
  if (isWide(charset)) return firstInvalidUnit(bytes, text, mark, /32|4/.test(charset) ? 4 : 2);
  const at = text.indexOf('\ufffd');
  if (at < 0) return undefined;
  if (isUTF8(charset)) return firstInvalidUTF8(bytes, text, mark);
  return isTextEncoding(charset) ? load('iconv-lite').encode(text.slice(0, at), charset).length : at;
}

function firstInvalidUnit(bytes: Buffer, text: string, mark: number, unit: 2 | 4): number | undefined {
  if (unit === 2) {
    // UTF-16 keeps half a pair as it is.
    const at = text.search(/\p{Cs}/u);
    if (at >= 0) return mark + at * unit;
  } else if (!bytes.includes('fdff', 0, 'hex')) {
    // UTF-32 has U+FFFD for a unit that is out of range.
    const at = text.indexOf('\ufffd');
    if (at >= 0) return mark + [...text.slice(0, at)].length * unit;
  }
  const leftOver = bytes.length % unit;
  return leftOver === 0 ? undefined : bytes.length - leftOver;
}

/** The first U+FFFD that the client did not send as such. */
function firstInvalidUTF8(bytes: Buffer, text: string, mark: number): number | undefined {
  let offset = mark;
  let from = 0;
  for (const { index } of text.matchAll(/\ufffd/g)) {
    offset += Buffer.byteLength(text.slice(from, index));
    if (bytes.toString('hex', offset, offset + 3) !== 'efbfbd') return offset;
    from = index;
  }
  return undefined;
}

export function decodeAs(bytes: Buffer, charset: string): Reading<string> {
  if (bytes.length > MAX_STRING_LENGTH) {
    return undecided(`the body, of ${bytes.length} bytes, is too long for a string`);
  }
  if (isUTF8(charset)) return { value: bytes.toString() };
  // Browsers read all of these as windows-1252, and Windows tools count on it.
  if (WESTERN.test(charset)) return { value: fromWindows1252(bytes) };
  const iconv = load('iconv-lite');
  const label = /^unicode$/i.test(charset) ? 'utf-16' : charset;
  if (isTextEncoding(label)) return { value: iconv.decode(bytes, label) };
  try {
    return { value: new nodeGlobal.TextDecoder(label).decode(bytes) };
  } catch {
    return undecided(`the body has the unknown charset "${charset}"`);
  }
}

export function isTextEncoding(charset: string): boolean {
  return load('iconv-lite').encodingExists(charset) && !/^(?:hex|base64)$/i.test(charset);
}

/** Node 20's `TextDecoder` gets the bytes 80 to 9F wrong, and iconv-lite loses the five of them that have no character. */
function fromWindows1252(bytes: Buffer): string {
  if (!bytes.some((byte) => byte >= 0x80 && byte <= 0x9f)) return bytes.toString('latin1');
  const characters = load('iconv-lite').decode(Buffer.from([...Array(256).keys()]), 'windows-1252');
  const units = Buffer.allocUnsafe(bytes.length * 2);
  bytes.forEach((byte, i) => {
    units.writeUInt16LE(characters[byte] === '\ufffd' ? byte : characters.charCodeAt(byte), i * 2);
  });
  return units.toString('utf16le');
}

function detectCharset(bytes: Buffer): string {
  if (bytes[0] === 0x7b && bytes[1] !== 0) return 'utf-8';
  const start = bytes.toString('latin1', 0, 512);
  // JSON and XML start with ASCII, so zero bytes there give away a wide encoding that has no mark.
  if (/^[\s<{["]\0{3}/.test(start)) return 'utf-32le';
  if (/^\0{3}[\s<{["]/.test(start)) return 'utf-32be';
  if (/^[\s<{["]\0[^\0]\0/.test(start)) return 'utf-16le';
  if (/^\0[\s<{["]\0[^\0]/.test(start)) return 'utf-16be';
  const declared = xmlDeclarationCharset(start);
  // .NET writes encoding="utf-16" into a string that is then sent as UTF-8. Were it true, the
  // declaration could not have been read a byte at a time.
  return declared === undefined || isWide(declared) ? 'utf-8' : declared;
}
