import { messageOf } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { decodeAWSChunks, isAWSChunked } from './aws-chunked.js';
import { ByteCollector } from './byte-collector.js';
import { valuesInLines } from './headers-view.js';
import { type Reading, undecided } from './request-record.js';
import { zstdFrames } from './zstd-frames.js';

type Decoder = (bytes: Buffer, maxBytes: number) => Buffer;
type ZlibMethod = (bytes: Buffer, options: { maxOutputLength: number; info: true }) => unknown;

export const TOO_LARGE = undecided('the body is too large once decompressed');

/** A body with its codings undone. `TOO_LARGE` if that is past `maxBytes`. */
export function undoCodings(
  rawBody: Buffer,
  headerLines: readonly string[],
  maxBytes: number,
): Reading<Buffer> {
  if (rawBody.length === 0) return { value: rawBody };
  const valuesOf = (name: string): string[] => valuesInLines(headerLines, name);
  const codingsIn = (name: string): string[] =>
    valuesOf(name)
      .flatMap((line) => line.split(','))
      .map((coding) => coding.trim().toLowerCase())
      .filter((coding) => coding !== '' && coding !== 'identity' && coding !== 'chunked');
  let codings = codingsIn('content-encoding');
  // `aws-chunked` is the outermost coding, wherever an SDK lists it.
  if (isAWSChunked(codings, valuesOf('x-amz-content-sha256')[0]))
    codings = [...codings.filter((coding) => coding !== 'aws-chunked'), 'aws-chunked'];

  let bytes = rawBody;
  for (const coding of [...codings, ...codingsIn('transfer-encoding')].reverse()) {
    const decode: Decoder | undefined =
      coding === 'aws-chunked'
        ? (framed) => decodeAWSChunks(framed, valuesOf('x-amz-decoded-content-length')[0])
        : decoderFor(coding, bytes);
    if (!decode) {
      return undecided(
        coding === 'zstd'
          ? `the body's Content-Encoding is zstd, which Node ${process.versions.node} cannot undo`
          : `the body has the unknown Content-Encoding "${coding}"`,
      );
    }
    try {
      bytes = decode(bytes, maxBytes);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return TOO_LARGE;
      if (messageOf(error).includes('requires too much memory'))
        return undecided("the body's zstd window is past Node's limit of 128 MiB");
      return undecided(`the body is not valid ${coding}, as its Content-Encoding says (${messageOf(error)})`);
    }
    if (bytes.length > maxBytes) return TOO_LARGE;
  }
  return { value: bytes };
}

function decoderFor(coding: string, bytes: Buffer): Decoder | undefined {
  const zlib = builtin('node:zlib');
  switch (coding) {
    case 'gzip':
    case 'x-gzip':
      return whole(zlib.gunzipSync);
    case 'deflate':
      // The standard means zlib data, but .NET's DeflateStream and others send it without the wrapper.
      return whole(hasZlibHeader(bytes) ? zlib.inflateSync : zlib.inflateRawSync);
    case 'br':
      return whole(zlib.brotliDecompressSync);
    case 'zstd': {
      const { zstdDecompressSync } = zlib as { zstdDecompressSync?: ZlibMethod };
      return zstdDecompressSync && frameByFrame(whole(zstdDecompressSync));
    }
    default:
      return undefined;
  }
}

/** zlib stops at the end of its data without a word about what follows. */
function whole(method: ZlibMethod): Decoder {
  return (bytes, maxBytes) => {
    const maxOutputLength = Math.max(1, Math.min(maxBytes, builtin('node:buffer').kMaxLength));
    const { buffer, engine } = method(bytes, { maxOutputLength, info: true }) as {
      buffer: Buffer;
      engine: { bytesWritten: number };
    };
    const rest = bytes.subarray(engine.bytesWritten);
    if (rest.every((byte) => byte === 0 || byte === 0x0a || byte === 0x0d)) return buffer;
    throw new Error(`${rest.length} bytes follow its end`);
  };
}

function frameByFrame(decode: Decoder): Decoder {
  return (bytes, maxBytes) => {
    const decoded = new ByteCollector();
    for (const frame of zstdFrames(bytes)) decoded.add(decode(frame, maxBytes - decoded.length));
    return decoded.join();
  };
}

function hasZlibHeader(bytes: Buffer): boolean {
  return bytes.length >= 2 && (bytes[0]! & 0x0f) === 8 && bytes.readUInt16BE(0) % 31 === 0;
}
