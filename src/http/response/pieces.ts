import { wrongArgument } from '../../platform/arguments.js';
import { ignore, isBytes, isThenable, tagOf } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { now } from '../../platform/timers.js';
import { pause, unlessCancelled } from './cancellable.js';
import { encodeText } from './encode-text.js';
import type { Prepared } from './response-plan.js';

/** A producer that has been started. */
export interface Producer {
  next(): unknown;
  /** Ends it. Rejects if it still fails, with the piece that it owed or in cleaning up. May never settle. */
  close(): Promise<unknown>;
}

const SLICES_A_SECOND = 50;

/** What can be read only once, and would then give an empty body. */
const started = new WeakSet<object>();

export function startProducer({ content, source }: Prepared): Producer {
  if (!source) return producerOf([typeof content === 'string' ? Buffer.from(content) : content]);
  return producerOf(
    source.type === 'file' ? builtin('node:fs').createReadStream(source.path) : source.open(),
  );
}

/** The producer's pieces as bytes, until it ends or the signal fires. */
export async function* readPieces(
  producer: Producer,
  prepared: Prepared,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  const { source, contentType } = prepared;
  const format = source?.type === 'stream' ? source.format : undefined;
  for (let continued = false; !signal.aborted; continued = true) {
    const result = (await unlessCancelled(producer.next(), signal)) as IteratorResult<unknown> | undefined;
    if (!result || result.done) return;
    const piece = format ? format(result.value) : result.value;
    if (typeof piece === 'string') yield encodeText(piece, contentType, continued);
    else if (isBytes(piece)) yield Buffer.from(piece.buffer, piece.byteOffset, piece.length);
    else throw wrongArgument('withStream: each piece', 'a string or a Uint8Array', piece);
  }
}

export async function* throttle(
  pieces: AsyncIterable<Buffer>,
  bytesPerSecond: number,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  const size = Math.ceil(bytesPerSecond / SLICES_A_SECOND);
  let due = now();
  for await (const piece of pieces) {
    for (let at = 0; at < piece.length && !signal.aborted; at += size) {
      const slice = piece.subarray(at, at + size);
      // A late timer is made up for, but a pause of the producer's earns no burst.
      due = Math.max(due, now() - 1000 / SLICES_A_SECOND) + (slice.length * 1000) / bytesPerSecond;
      if (due > now()) await pause(due - now(), signal);
      yield slice;
    }
  }
}

function producerOf(source: unknown): Producer {
  const whole = typeof source === 'string' || isBytes(source) ? [source] : source;
  const iterable = (whole ?? {}) as Partial<
    Iterable<unknown> & AsyncIterable<unknown> & ReadableStream & { destroy(): void }
  >;
  if (iterable.getReader || iterable.destroy || /Generator$| Iterator$/.test(tagOf(iterable))) {
    if (started.has(iterable)) {
      throw new TypeError(
        "A stream's function returned a stream or generator that an earlier request has read. Make a new one inside the function.",
      );
    }
    started.add(iterable);
  }
  if (iterable.getReader) {
    const reader = (iterable as ReadableStream).getReader();
    return { next: () => reader.read(), close: () => reader.cancel() };
  }
  const iterator = iterable[Symbol.asyncIterator]?.() ?? iterable[Symbol.iterator]?.();
  if (!iterator) {
    if (isThenable(source)) source.then(ignore, ignore);
    const fix = isThenable(source) ? 'To await inside it, write an async function* and yield.' : '';
    throw wrongArgument("What a stream's function returns", 'an iterable or an async iterable', source, fix);
  }
  let owed: unknown;
  return {
    next: () => (owed = iterator.next()),
    async close() {
      // A Node stream that is destroyed fails its reader, which is no fault of the user's.
      if (iterable.destroy) return iterable.destroy();
      await Promise.all([owed, iterator.return?.()]);
    },
  };
}
