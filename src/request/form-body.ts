import { byteOrderMark, decodeAs, isUTF8, isWide } from './charset.js';
import { charsetOf, headerParameters, mediaTypeOf } from './header-parameters.js';
import { parseMultipart } from './multipart.js';
import { toByteText, unescapeBytes } from './percent-encoding.js';
import type { Reading, RequestRecord } from './request-record.js';
import { contentTypeOf, readText } from './text-body.js';
import { type Fields, parseURLEncoded, valuesNamed } from './url-encoded.js';
import type { UploadedFile } from './web-mock-request.js';

export type Form = Fields<string | UploadedFile>;

/** A multipart body if its type says so; any other is read as URL-encoded. */
export function readForm(request: RequestRecord): Reading<Form> {
  const contentType = contentTypeOf(request);
  if (request.bodyFault !== undefined) return { cause: request.bodyFault };
  if (mediaTypeOf(contentType).startsWith('multipart/')) {
    return parseMultipart(request.body, headerParameters(contentType).get('boundary'));
  }

  const declared = charsetOf(contentType);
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
    value: parseFormText(byteText, (escaped) => {
      const text = decodeAs(Buffer.from(unescapeBytes(escaped), 'latin1'), charset);
      return text.cause === undefined ? text.value : escaped;
    }),
  };
}

// A line break inside a value is always escaped, so a bare one at the end came from a file or a shell.
function parseFormText(byteText: string, decode?: (escaped: string) => string): Fields {
  return parseURLEncoded(byteText.replace(/\r?\n$/, ''), decode);
}
