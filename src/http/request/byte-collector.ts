const BLOCK_PIECES = 256;
const SMALL_PIECE_BYTES = 4096;

/** Gathers the pieces of a body. Each `Buffer` costs some hundred bytes, so small ones are joined as they come. */
export class ByteCollector {
  length = 0;
  readonly #pieces: Buffer[] = [];
  /** The pieces from this index on, and the bytes from this offset on, have not been joined. */
  #firstLoose = 0;
  #looseOffset = 0;

  add(piece: Buffer): void {
    this.#pieces.push(piece);
    this.length += piece.length;
    const count = this.#pieces.length - this.#firstLoose;
    if (count < BLOCK_PIECES) return;
    const areSmall = this.length - this.#looseOffset < BLOCK_PIECES * SMALL_PIECE_BYTES;
    if (areSmall) this.#pieces.push(Buffer.concat(this.#pieces.splice(this.#firstLoose)));
    this.#firstLoose = this.#pieces.length;
    this.#looseOffset = this.length;
  }

  join(): Buffer {
    return Buffer.concat(this.#pieces, this.length);
  }
}
