import { ignore } from '../../platform/kinds.js';
import { nodeGlobal } from '../../platform/node-global.js';
import { nextTurn } from '../../platform/timers.js';

type Reader = ReadableStreamDefaultReader<Uint8Array>;
type Read = ReturnType<Reader['read']>;

/** An endless stream may always have another piece at hand. */
const MAX_PIECES_AHEAD = 64;

export interface MeasuredBody {
  /** The `Content-Length` to send, if one can be trusted. */
  readonly length: number | undefined;
  /** The bytes, if they were there at once and in one piece. */
  readonly content: Buffer | ReadableStream<Uint8Array>;
}

/**
 * Reads what is at hand of a body, so that a wrong `Content-Length` neither cuts it nor leaves the client waiting.
 */
export async function measureBody(body: ReadableStream<Uint8Array>, claimed: number): Promise<MeasuredBody> {
  const reader = body.getReader();
  const pieces: Uint8Array[] = [];
  const turn = nextTurn().then(ignore);
  let length = 0;
  let read = reader.read();
  while (pieces.length < MAX_PIECES_AHEAD) {
    // An error is left in `read`, for the delivery to meet after the pieces before it.
    const result = await Promise.race([read.catch(ignore), turn]);
    if (!result) break;
    if (result.done && pieces.length <= 1) return { length, content: Buffer.from(pieces[0] ?? '') };
    if (result.done) return { length, content: resume(pieces, read, reader, length) };
    pieces.push(result.value);
    length += Buffer.byteLength(result.value);
    read = reader.read();
  }

  // A slow stream keeps its claim, by which a client tells its progress.
  const trusted = claimed >= length ? claimed : undefined;
  return { length: trusted, content: resume(pieces, read, reader, trusted) };
}

/** The whole body again: the pieces that were read ahead, the read that is under way, and the rest. */
function resume(
  pieces: Uint8Array[],
  underWay: Read,
  reader: Reader,
  limit = Infinity,
): ReadableStream<Uint8Array> {
  const reads = [...pieces.map((value): Read => Promise.resolve({ done: false, value })), underWay];
  underWay.catch(ignore);
  let sent = 0;
  return new nodeGlobal.ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        // The client needs this turn to take the last piece, or it would get the two as one.
        if (sent > 0) await nextTurn();
        const { done, value } = await (reads.shift() ?? reader.read());
        if (done) return controller.close();
        sent += Buffer.byteLength(value);
        if (sent > limit)
          throw new Error(`The body of this Response is longer than its Content-Length, which is ${limit}.`);
        controller.enqueue(value);
      },
      cancel: (reason) => reader.cancel(reason),
    },
    { highWaterMark: 0 },
  );
}
