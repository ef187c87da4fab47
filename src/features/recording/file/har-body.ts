import { builtin, rethrowLoadFailure } from '../../../platform/load.js';
import { readFileBytes } from '../../../core/files/read-document.js';
import { decodeText, isUTF8 } from '../../../http/request/charset.js';
import { charsetOf } from '../../../http/request/header-parameters.js';
import { looksBinary } from '../../../http/request/request-summary.js';
import { encodeText } from '../../../http/response/encode-text.js';
import type { HarBody } from './har.js';

export const MAX_RECORDED_BYTES = 32 * 1024 * 1024;

/** Text that gives these very bytes again, if they are text. */
export function asStoredText(bytes: Buffer, contentType: string | undefined): string | undefined {
  const charset = charsetOf(contentType);
  const plain = charset === undefined || isUTF8(charset);
  const text = plain ? { value: bytes.toString() } : decodeText(bytes, charset);
  if (!('value' in text) || looksBinary(text.value.slice(0, 2000))) return undefined;
  return textAsBytes(text.value, contentType)?.equals(bytes) ? text.value : undefined;
}

/** HAR holds text as Unicode, whatever charset it was sent in. Nothing, if it does not fit that charset. */
export function textAsBytes(text: string, contentType: string | undefined): Buffer | undefined {
  try {
    return encodeText(text, contentType);
  } catch (error) {
    rethrowLoadFailure(error);
    return undefined;
  }
}

/** The bytes of a body that is stored in base64 or in a file; nothing for one that is stored as text. */
export function storedBytes(body: HarBody, harPath: string): Buffer | undefined {
  if (body._file) return readFileBytes(fileBeside(harPath, body._file));
  const encoding = body.encoding ?? body._encoding;
  if (typeof body.text !== 'string') return undefined;
  if (body._isBinary && !encoding) return joinChunks(body.text, 'hex');
  if (encoding === 'base64' && body.text.startsWith('["')) return joinChunks(body.text, encoding);
  if (!encoding || /^utf-?8$/i.test(encoding)) return undefined;
  if (encoding !== 'base64') throw new Error(`its body has the unknown encoding "${encoding}"`);
  const digits = body.text.replace(/\s|=+\s*$/g, '');
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) throw new Error('its body is not valid base64');
  return Buffer.from(digits, 'base64');
}

/** As Polly keeps a binary or compressed body. */
function joinChunks(list: string, encoding: 'hex' | 'base64'): Buffer {
  const digits = encoding === 'hex' ? /^[\da-f]*$/i : /^[\w+/=-]*$/;
  const chunks = list.startsWith('[') ? (JSON.parse(list) as unknown[]) : [list];
  if (!chunks.every((chunk) => typeof chunk === 'string' && digits.test(chunk)))
    throw new Error(`its body is not valid ${encoding}`);
  return Buffer.concat(chunks.map((chunk) => Buffer.from(chunk as string, encoding)));
}

/** Throws if the name leads out of the HAR's folder, by its text or through a link. */
export function fileBeside(harPath: string, name: string): string {
  const fs = builtin('node:fs');
  const path = builtin('node:path');
  const folder = fs.realpathSync(path.dirname(harPath));
  const named = path.resolve(folder, name);
  const isInside = (file: string): boolean => file.startsWith(path.join(folder, path.sep));
  if (isInside(named) && (!fs.existsSync(named) || isInside(fs.realpathSync(named)))) return named;
  throw new Error(`its _file "${name}" lies outside the folder of the HAR file`);
}
