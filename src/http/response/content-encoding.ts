import type { Transform } from 'node:stream';
import type { BrotliOptions } from 'node:zlib';
import { ignore } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';

export type ContentEncoding = 'gzip' | 'deflate' | 'br';

export const CONTENT_ENCODINGS: readonly ContentEncoding[] = ['gzip', 'deflate', 'br'];

export function compress(bytes: Buffer, encoding: ContentEncoding): Buffer {
  const zlib = builtin('node:zlib');
  if (encoding === 'br') return zlib.brotliCompressSync(bytes, quickBrotli());
  return encoding === 'gzip' ? zlib.gzipSync(bytes) : zlib.deflateSync(bytes);
}

/** Flushes after each piece, so that a client can read it before the next one exists. */
export async function* compressPieces(
  pieces: AsyncIterable<Buffer>,
  encoding: ContentEncoding,
): AsyncGenerator<Buffer> {
  const output: Buffer[] = [];
  const stream = flushingStream(encoding)
    .on('data', (bytes: Buffer) => output.push(bytes))
    .on('error', ignore);
  try {
    for await (const piece of pieces) {
      await new Promise<void>((resolve, reject) =>
        stream.write(piece, (error) => (error ? reject(error) : resolve())),
      );
      yield* output.splice(0);
    }
    await builtin('node:events').once(stream.end(), 'end');
    yield* output;
  } finally {
    stream.destroy();
  }
}

function flushingStream(encoding: ContentEncoding): Transform {
  const zlib = builtin('node:zlib');
  const { BROTLI_OPERATION_FLUSH, Z_SYNC_FLUSH } = zlib.constants;
  if (encoding === 'br')
    return zlib.createBrotliCompress({ ...quickBrotli(), flush: BROTLI_OPERATION_FLUSH });
  return (encoding === 'gzip' ? zlib.createGzip : zlib.createDeflate)({ flush: Z_SYNC_FLUSH });
}

// The default quality takes seconds a megabyte.
function quickBrotli(): BrotliOptions {
  return { params: { [builtin('node:zlib').constants.BROTLI_PARAM_QUALITY]: 4 } };
}
