import { decodeAs } from './charset.js';
import { headerParameters, mediaTypeOf } from './header-parameters.js';
import { asUTF8, bytesOfEscaped, unescapeBytes } from './percent-encoding.js';
import { type Reading, undecided } from './request-record.js';
import { type Content, contentTypeOf } from './text-body.js';
import { type Fields, valuesNamed } from './url-encoded.js';

export interface Part {
  readonly name: string | undefined;
  readonly filename: string | undefined;
  readonly contentType: string | undefined;
  /** The header lines, with names in lower case. */
  readonly headers: Fields;
  readonly content: Buffer;
  /** Set if `content` is still in a coding. What is found in it as sent counts, but what is not found may be hidden. */
  readonly codingFault: string | undefined;
}

export const MAX_PARTS = 100_000;
export const TOO_MANY_PARTS = undecided('the body is past the limit of 100,000 parts');

const KNOWN_CODINGS = new Map([
  ['content-transfer-encoding', /^(?:7bit|8bit|binary|base64|quoted-printable)?$/i],
  ['content-encoding', /^(?:identity)?$/i],
  ['transfer-encoding', /^(?:identity)?$/i],
]);

export function isMultipart(content: Content): boolean {
  return mediaTypeOf(contentTypeOf(content)).startsWith('multipart/');
}

/** The parts of any `multipart/*` body, by RFC 2046. */
export function readParts(content: Content): Reading<readonly Part[]> {
  if (content.bodyFault !== undefined) return undecided(content.bodyFault);
  if (!isMultipart(content)) return { cause: 'the Content-Type is not multipart' };
  const boundary = headerParameters(contentTypeOf(content)).get('boundary');
  if (!boundary)
    return undecided('the multipart Content-Type has no boundary; let the client set that header itself');
  const pieces = split(content.body, boundary);
  if (!pieces) return undecided(`the multipart body ${whyUnsplit(content.body, boundary)}`);
  if (pieces.length > MAX_PARTS) return TOO_MANY_PARTS;
  const parts = pieces.map(parsePart);
  const broken = parts.indexOf(undefined);
  return broken < 0
    ? { value: parts as Part[] }
    : undecided(`part ${broken + 1} of the multipart body has malformed headers`);
}

/** What lies between the delimiters, or nothing if one of them is damaged or the last is missing. Stops past `MAX_PARTS`. */
function split(body: Buffer, boundary: string): Buffer[] | undefined {
  const delimiter = Buffer.from(`--${boundary}`, 'latin1');
  const pieces: Buffer[] = [];
  let start: number | undefined;
  for (let at = body.indexOf(delimiter); at >= 0; at = body.indexOf(delimiter, at + delimiter.length)) {
    const end = at + delimiter.length;
    const [ending, closes] =
      /^(?:(--)(?![\w-])|[ \t]*\r\n)/.exec(body.toString('latin1', end, end + 256)) ?? [];
    const startsLine = at === 0 || (body[at - 2] === 0x0d && body[at - 1] === 0x0a);
    if (!startsLine || ending === undefined) {
      // Before the first part, a damaged delimiter would count as a preamble, and so hide what follows it.
      if (start === undefined && /^[^\n]*\n[\w-]+:/.test(body.toString('latin1', end, end + 256)))
        return undefined;
      continue;
    }
    if (start === undefined && hasPartHeaders(body.subarray(0, at))) return undefined;
    if (start !== undefined) pieces.push(body.subarray(start, Math.max(start, at - 2)));
    if (pieces.length > MAX_PARTS) return pieces;
    if (closes) return hasPartHeaders(body.subarray(end)) ? undefined : pieces;
    start = end + ending.length;
  }
  return undefined;
}

function whyUnsplit(body: Buffer, boundary: string): string {
  const has = (text: string): boolean => body.includes(text, 0, 'latin1');
  if (has(`--${boundary}\n`) || (has(`\n--${boundary}--`) && !has(`\r\n--${boundary}--`)))
    return 'ends its lines with LF, where CRLF is required';
  if (has(`--${boundary}--`))
    return `has a damaged line with its boundary "${boundary}", or a part outside those lines`;
  return has(`--${boundary}`)
    ? `does not end with its boundary "${boundary}"`
    : `does not have the boundary "${boundary}" that its Content-Type names`;
}

function hasPartHeaders(outside: Buffer): boolean {
  return /content-disposition:/i.test(outside.toString('latin1', 0, 65_536));
}

/** For a part of a batch that holds an HTTP message: that message's body, with its headers. */
export function embeddedBody({ contentType, content }: Part): Part | undefined {
  if (!/^(?:application|message)\/http$/.test(mediaTypeOf(contentType))) return undefined;
  const part = parsePart(content.subarray(content.indexOf('\n') + 1));
  return part?.content.some((byte) => byte > 0x20) ? part : undefined;
}

function parsePart(piece: Buffer): Part | undefined {
  // Both the headers and the body may be missing.
  const noHeaders = piece[0] === 0x0d && piece[1] === 0x0a;
  const blank = noHeaders ? 0 : piece.indexOf('\r\n\r\n');
  const head = piece.toString('latin1', 0, blank < 0 ? piece.length : blank);
  const headers: [string, string][] = [];
  for (const line of head.split(/\r\n(?![ \t])/).filter(Boolean)) {
    const [, name, value] = /^([!-9;-~]+)[ \t]*:[ \t]*(.*)$/s.exec(line) ?? [];
    if (name === undefined) return undefined;
    headers.push([name.toLowerCase(), value!.replaceAll('\r\n', '').replace(/(?<![ \t])[ \t]+$/, '')]);
  }
  const header = (name: string): string | undefined => valuesNamed(headers, name)[0];
  const disposition = headerParameters(header('content-disposition'));
  const sent = piece.subarray(blank < 0 ? piece.length : blank + (noHeaders ? 2 : 4));
  return {
    name: decodeName(disposition, 'name'),
    filename: decodeName(disposition, 'filename'),
    contentType: header('content-type'),
    headers,
    content: undoTransferEncoding(sent, header('content-transfer-encoding')?.toLowerCase()),
    codingFault: codingFaultIn(headers),
  };
}

function codingFaultIn(headers: Fields): string | undefined {
  const line = headers.find(([name, value]) => KNOWN_CODINGS.get(name)?.test(value) === false);
  return line && `a part has "${line.join(': ')}", which is not undone`;
}

function undoTransferEncoding(bytes: Buffer, encoding: string | undefined): Buffer {
  if (encoding === 'base64') return decodeBase64(bytes.toString('latin1'));
  return encoding === 'quoted-printable' ? bytesOfEscaped(bytes.toString('latin1'), encoding) : bytes;
}

/** Node stops at the first padding, but a client that encodes piece by piece pads each piece. */
function decodeBase64(text: string): Buffer {
  const bytes = Buffer.alloc(Math.ceil((text.length * 3) / 4));
  let length = 0;
  for (const [block] of text.matchAll(/[^=]+/g)) length += bytes.write(block, length, 'base64');
  return bytes.subarray(0, length);
}

/** A field or file name in any of the spellings that clients use for non-ASCII and quotes. */
function decodeName(parameters: Map<string, string>, key: string): string | undefined {
  // RFC 8187, from .NET, Java and older Python.
  const extended = parameters.get(`${key}*`)?.match(/^([\w-]+)'[^']*'(.*)$/);
  if (extended) {
    const text = decodeAs(bytesOfEscaped(extended[2]!, 'url'), extended[1]!);
    if (text.cause === undefined) return text.value;
  }
  const plain = parameters.get(key);
  if (plain === undefined) return undefined;
  // RFC 2047, from .NET.
  const word = /^=\?utf-8\?b\?([\w+/=]*)\?=$/i.exec(plain);
  if (word) return Buffer.from(word[1]!, 'base64').toString();
  // The HTML standard: raw UTF-8, with three characters escaped.
  return (asUTF8(plain) ?? plain).replace(/%(?:22|0D|0A)/g, unescapeBytes);
}
