import { charsetFor, decodeText, firstInvalidByte } from './charset.js';
import { charsetOf, mediaTypeOf } from './header-parameters.js';
import { type Reading, undecided } from './request-record.js';

/** What has a body: a request, or a part of one. */
export interface Content {
  readonly body: Buffer;
  readonly bodyFault: string | undefined;
  /** For a part: why its bytes may still be in a coding. */
  readonly codingFault?: string;
  headerValues(name: string): string[];
}

/** How deep JSON and XML may nest. The libraries that walk a document recurse. */
export const MAX_DEPTH = 1000;

export const TOO_DEEP = undecided('the body nests deeper than 1,000 levels');

export function contentOf(body: Buffer, contentType: string | undefined): Content {
  const headerValues = (name: string): string[] =>
    name === 'content-type' && contentType ? [contentType] : [];
  return { body, bodyFault: undefined, headerValues };
}

export function contentTypeOf(content: Content): string | undefined {
  return content.headerValues('content-type')[0];
}

/** The one way from a body's bytes to its text. */
export function readText(content: Content): Reading<string> {
  if (content.bodyFault !== undefined) return undecided(content.bodyFault);
  return decodeText(content.body, charsetOf(contentTypeOf(content)));
}

/** As `readText`, but a byte that is not valid in the charset counts, in what has this type or this start. */
export function readDocumentText(content: Content, type: RegExp, start: RegExp): Reading<string> {
  const text = readText(content);
  if (text.cause !== undefined) return text;
  const contentType = contentTypeOf(content);
  const charset = charsetFor(content.body, charsetOf(contentType));
  const at = firstInvalidByte(content.body, text.value, charset);
  if (at === undefined || !(start.test(text.value) || type.test(mediaTypeOf(contentType)))) return text;
  const likely =
    charsetOf(contentType) === undefined
      ? 'it may be in a legacy code page such as windows-1252, with no charset declared'
      : 'the declared charset may be wrong';
  const byte = content.body.toString('hex', at, at + 1);
  return undecided(
    `the body is not valid ${charset.toUpperCase()} at offset ${at} (byte ${byte}); ${likely}`,
  );
}
