import type { Readable } from 'node:stream';
import { ignore } from '../platform/kinds.js';
import { load } from '../platform/load.js';
import { decodeAs, decodeText } from './charset.js';
import { charsetOf, headerParameters } from './header-parameters.js';
import { asUTF8, unescapeBytes } from './percent-encoding.js';
import { NO_BYTES, type Reading } from './request-record.js';
import type { Fields } from './url-encoded.js';
import type { UploadedFile } from './web-mock-request.js';

interface Part {
  headers: Partial<Record<string, string[]>>;
  content: Buffer;
}

export function parseMultipart(
  body: Buffer,
  boundary: string | undefined,
): Reading<Fields<string | UploadedFile>> {
  if (!boundary) {
    return { cause: 'the multipart Content-Type has no boundary; let the client set that header itself' };
  }
  const parts = splitParts(body, boundary);
  if (!parts) return { cause: `the multipart body does not end with its boundary "${boundary}"` };

  const fields: [string, string | UploadedFile][] = [];
  let formCharset: string | undefined;
  for (const { headers, content } of parts) {
    const disposition = headerParameters(headers['content-disposition']?.[0]);
    const name = decodeName(disposition, 'name');
    if (name === undefined) return { cause: 'a part of the multipart body has no name' };
    const filename = decodeName(disposition, 'filename');
    const contentType = headers['content-type']?.[0];
    if (filename !== undefined) {
      fields.push([name, Object.freeze({ filename, contentType: contentType ?? 'text/plain', content })]);
      continue;
    }
    const text = decodeText(content, charsetOf(contentType) ?? formCharset);
    if (text.cause !== undefined) return text;
    if (name === '_charset_') formCharset = text.value || undefined;
    fields.push([name, text.value]);
  }
  return { value: fields };
}

// Dicer, the splitter under busboy, handles a write synchronously. Given the whole body in one, every part
// can be read at once, so a form is parsed only when something asks for it.
function splitParts(body: Buffer, boundary: string): Part[] | undefined {
  const closing = `--${boundary}--`;
  if (body.toString('latin1', 0, closing.length) === closing) return [];
  if (!body.includes(`\r\n${closing}`, 0, 'latin1')) return undefined;

  const { Dicer } = load('@fastify/busboy');
  const found: [Part['headers'], Readable][] = [];
  const dicer = new Dicer({ boundary }).on('error', ignore);
  dicer.on('part', (part) => {
    part.on('error', ignore).on('header', (headers: Part['headers']) => found.push([headers, part]));
  });
  dicer.write(body);
  return found.map(([headers, part]) => ({ headers, content: (part.read() as Buffer | null) ?? NO_BYTES }));
}

/** A field or file name in any of the spellings that clients use for non-ASCII and quotes. */
function decodeName(parameters: Map<string, string>, key: string): string | undefined {
  // RFC 8187, from .NET, Java and older Python.
  const extended = parameters.get(`${key}*`)?.match(/^([\w-]+)'[^']*'(.*)$/);
  if (extended) {
    const text = decodeAs(Buffer.from(unescapeBytes(extended[2]!), 'latin1'), extended[1]!);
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
