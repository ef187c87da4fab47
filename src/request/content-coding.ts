import { messageOf } from '../platform/kinds.js';
import { builtin } from '../platform/load.js';
import type { RequestRecord } from './request-record.js';

type Decoder = (bytes: Buffer, options: { maxOutputLength: number }) => Buffer;

/** Sets `body` from `rawBody`, or `bodyFault`. Returns false if the decoded body is past `maxBytes`. */
export function undoContentCodings(request: RequestRecord, maxBytes: number): boolean {
  const lines = request.headerValues('content-encoding').concat(request.headerValues('transfer-encoding'));
  if (lines.length === 0 || request.rawBody.length === 0) return true;
  const codings = lines
    .flatMap((line) => line.split(','))
    .map((coding) => coding.trim().toLowerCase())
    .filter((coding) => coding !== '' && coding !== 'identity' && coding !== 'chunked');
  let bytes = request.rawBody;
  for (const coding of codings.reverse()) {
    const decode = decoderFor(coding, bytes);
    if (!decode) {
      request.bodyFault =
        coding === 'zstd'
          ? `the body's Content-Encoding is zstd, which Node ${process.versions.node} cannot undo`
          : `the body has the unknown Content-Encoding "${coding}"`;
      return true;
    }
    try {
      bytes = decode(bytes, { maxOutputLength: Math.min(maxBytes, builtin('node:buffer').kMaxLength) });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return false;
      request.bodyFault = `the body is not valid ${coding}, as its Content-Encoding says (${messageOf(error)})`;
      return true;
    }
  }
  request.body = bytes;
  return true;
}

function decoderFor(coding: string, bytes: Buffer): Decoder | undefined {
  const zlib = builtin('node:zlib');
  switch (coding) {
    case 'gzip':
    case 'x-gzip':
      return zlib.gunzipSync;
    case 'deflate':
      // The standard means zlib data, but .NET's DeflateStream and others send it without the wrapper.
      return hasZlibHeader(bytes) ? zlib.inflateSync : zlib.inflateRawSync;
    case 'br':
      return zlib.brotliDecompressSync;
    case 'zstd':
      return (zlib as { zstdDecompressSync?: Decoder }).zstdDecompressSync;
    default:
      return undefined;
  }
}

function hasZlibHeader(bytes: Buffer): boolean {
  return bytes.length >= 2 && (bytes[0]! & 0x0f) === 8 && bytes.readUInt16BE(0) % 31 === 0;
}
