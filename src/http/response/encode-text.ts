import { load } from '../../platform/load.js';
import { isTextEncoding, isUTF8 } from '../request/charset.js';
import { charsetOf } from '../request/header-parameters.js';

/** Text as bytes, in the charset that a content type declares. Throws rather than lose a character. */
export function encodeText(text: string, contentType: string | undefined, continued = false): Buffer {
  const charset = charsetOf(contentType);
  if (charset === undefined || isUTF8(charset) || text === '') return Buffer.from(text);
  const fix = 'Choose another charset, or give the body as bytes.';
  if (!isTextEncoding(charset)) throw new TypeError(`The response's charset "${charset}" is unknown. ${fix}`);

  const iconv = load('iconv-lite');
  const bytes = iconv.encode(text, charset, continued ? { addBOM: false } : undefined);
  if (/^utf/i.test(charset) || iconv.decode(bytes, charset) === text) return bytes;
  const lost = [...new Set(text)].find((it) => iconv.decode(iconv.encode(it, charset), charset) !== it);
  throw new TypeError(`The response's charset "${charset}" has no character "${lost}". ${fix}`);
}
