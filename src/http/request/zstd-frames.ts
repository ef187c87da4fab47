export const ZSTD_MAGIC = 0xfd2fb528;

/** Splits zstd data into its frames (RFC 8878). Node decodes only the first, and accepts one that is cut short. */
export function* zstdFrames(bytes: Buffer): Iterable<Buffer> {
  let at = 0;
  const take = (length: number): number => {
    if ((at += length) > bytes.length) throw new Error('unexpected end of file');
    return at - length;
  };
  while (at < bytes.length) {
    const start = take(4);
    const magic = bytes.readUInt32LE(start);
    const skippable = magic >>> 4 === 0x184d2a5;
    if (skippable) {
      take(bytes.readUInt32LE(take(4)));
      continue;
    }
    if (magic !== ZSTD_MAGIC) throw new Error(`no frame starts at offset ${start}`);
    const flags = bytes[take(1)]!;
    const singleSegment = (flags >> 5) & 1;
    take(1 - singleSegment + [0, 1, 2, 4][flags & 3]! + [singleSegment, 2, 4, 8][flags >> 6]!);
    for (let last = 0; !last;) {
      const block = bytes.readUIntLE(take(3), 3);
      const isRun = ((block >> 1) & 3) === 1;
      take(isRun ? 1 : block >> 3);
      last = block & 1;
    }
    if (flags & 4) take(4); // The checksum.
    yield bytes.subarray(start, at);
  }
}
