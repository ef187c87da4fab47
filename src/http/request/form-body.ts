import {
  byteOrderMark,
  charsetFor,
  decodeAs,
  decodeText,
  firstInvalidByte,
  isUTF8,
  isWide,
} from './charset.js';
import { charsetOf, mediaTypeOf } from './header-parameters.js';
import { isMultipart, type Part, readParts } from './multipart.js';
import { toByteText } from './percent-encoding.js';
import { type Reading, type RequestRecord, undecided } from './request-record.js';
import { type Content, contentTypeOf, readText } from './text-body.js';
import { type Fields, parseURLEncoded, valuesNamed } from './url-encoded.js';
import type { Bytes, UploadedFile } from './web-mock-request.js';

export type Form = Fields<string | UploadedFile>;

const TEXT_TYPE = /^$|^text\/|json|xml|yaml|urlencoded|javascript|graphql/;

const MAX_FIELDS = 1_000_000;

const unnamedFiles = new WeakMap<object, Reading<string>>();

/** For a part that is a file though it has no file name: its text, since it may have been meant as a field. */
export function textOfUnnamedFile(file: object): Reading<string> | undefined {
  return unnamedFiles.get(file);
}

const codedFiles = new WeakMap<UploadedFile, string>();

/** Why a file's bytes may still be in a coding. */
export function codingFaultOfFile(file: UploadedFile): string | undefined {
  return codedFiles.get(file);
}

/** Why the value of a field with one of these names may still be in a coding. */
export function codingFaultOfField(
  request: RequestRecord,
  isMeant: (name: string) => boolean,
): string | undefined {
  const parts = isMultipart(request) ? request.read(readParts) : undefined;
  if (!parts || parts.cause !== undefined) return undefined;
  const isCodedField = ({ name, filename, codingFault }: Part): boolean =>
    codingFault !== undefined && filename === undefined && name !== undefined && isMeant(name);
  return parts.value.find(isCodedField)?.codingFault;
}

/** A multipart body if its type says so; any other is read as URL-encoded. */
export function readForm(request: Content): Reading<Form> {
  if (request.bodyFault !== undefined) return undecided(request.bodyFault);
  if (isMultipart(request)) {
    const parts = readParts(request);
    return parts.cause === undefined ? { value: fieldsOf(parts.value) } : parts;
  }

  if (hasTooManyFields(request.body))
    return undecided('the body is past the limit of 1,000,000 fields in a form');
  const declared = charsetOf(contentTypeOf(request));
  if (byteOrderMark(request.body) || (isWide(declared ?? '') && request.body.includes(0))) {
    const text = readText(request);
    return text.cause === undefined ? { value: parseFormText(toByteText(text.value)) } : text;
  }

  const byteText = request.body.toString('latin1');
  const fields = parseFormText(byteText);
  // A browser names its charset in a field `_charset_`, if the form has one.
  const charset = declared ?? (valuesNamed(fields, '_charset_')[0] || 'utf-8');
  if (isUTF8(charset)) return { value: fields };
  const probe = decodeAs(request.body.subarray(0, 0), charset);
  if (probe.cause !== undefined) return probe;
  return {
    value: parseFormText(byteText, (bytes) => {
      const text = decodeAs(bytes, charset);
      return text.cause === undefined ? text.value : bytes.toString('latin1');
    }),
  };
}

function hasTooManyFields(body: Buffer): boolean {
  if (body.length < MAX_FIELDS) return false;
  let fields = 1;
  for (let at = 0; at < body.length && fields <= MAX_FIELDS; at++) if (body[at] === 0x26) fields++;
  return fields > MAX_FIELDS;
}

function fieldsOf(parts: readonly Part[]): Form {
  const fields: [string, string | UploadedFile][] = [];
  let formCharset: string | undefined;
  for (const part of parts) {
    const { name, filename, contentType, content } = part;
    if (name === undefined) continue;
    const file = fileOf(part);
    const text =
      filename === undefined ? validText(content, charsetOf(contentType) ?? formCharset) : undefined;
    const isText = isTextType(contentType);
    if (text && text.cause === undefined && isText) {
      if (name === '_charset_') formCharset = text.value || undefined;
      fields.push([name, text.value]);
      continue;
    }
    if (text && (text.cause === undefined || text.undecided)) unnamedFiles.set(file, text);
    fields.push([name, file]);
  }
  return fields;
}

export function fileOf({
  filename = '',
  contentType = 'text/plain',
  content,
  codingFault,
}: Part): UploadedFile {
  const file = Object.freeze({ filename, contentType, content: content as Bytes });
  if (codingFault !== undefined) codedFiles.set(file, codingFault);
  return file;
}

/** A part's file name: `''` if it has none, but is of a binary type or is no valid text. */
export function filenameOf({ filename, contentType, content }: Part): string | undefined {
  if (filename !== undefined) return filename;
  return isTextType(contentType) && validText(content, charsetOf(contentType)).cause === undefined
    ? undefined
    : '';
}

function isTextType(contentType: string | undefined): boolean {
  return TEXT_TYPE.test(mediaTypeOf(contentType)) || charsetOf(contentType) !== undefined;
}

function validText(bytes: Buffer, declared: string | undefined): Reading<string> {
  const text = decodeText(bytes, declared);
  const invalid =
    text.cause === undefined &&
    firstInvalidByte(bytes, text.value, charsetFor(bytes, declared)) !== undefined;
  return invalid ? { cause: 'it is no valid text' } : text;
}

// A line break inside a value is always escaped, so a bare one at the end came from a file or a shell.
function parseFormText(byteText: string, decode?: (bytes: Buffer) => string): Fields {
  return parseURLEncoded(byteText.replace(/\r?\n$/, ''), decode);
}
