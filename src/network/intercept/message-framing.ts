/** More than any line of a head or of a chunk's frame that matters here. */
const MAX_LINE = 1000;

type Phase = 'head' | 'body' | 'chunk size' | 'chunk' | 'trailers' | 'done';

/** Finds the end of an HTTP/1 request in the bytes of a client that tells nothing, however they are split into writes. */
export class MessageFraming {
  #phase: Phase = 'head';
  #line = '';
  #isChunked = false;
  /** How many bytes the body, or the chunk with its line end, still has. */
  #owed = 0;

  get isDone(): boolean {
    return this.#phase === 'done';
  }

  /** Returns how many of the bytes belong to this message. */
  read(bytes: Buffer): number {
    let at = 0;
    while (at < bytes.length && !this.isDone) {
      const isCounted = this.#phase === 'body' || this.#phase === 'chunk';
      at = isCounted ? this.#skipOwed(bytes, at) : this.#readLine(bytes, at);
    }
    return at;
  }

  #skipOwed(bytes: Buffer, at: number): number {
    const length = Math.min(this.#owed, bytes.length - at);
    this.#owed -= length;
    if (this.#owed === 0) this.#phase = this.#phase === 'chunk' ? 'chunk size' : 'done';
    return at + length;
  }

  #readLine(bytes: Buffer, at: number): number {
    const lineFeed = bytes.indexOf('\n', at);
    const end = lineFeed < 0 ? bytes.length : lineFeed + 1;
    if (this.#line.length < MAX_LINE)
      this.#line += bytes.toString('latin1', at, Math.min(end, at + MAX_LINE));
    if (lineFeed >= 0) {
      this.#phase = this.#phaseAfter(this.#line.trim());
      this.#line = '';
    }
    return end;
  }

  #phaseAfter(line: string): Phase {
    if (this.#phase === 'trailers') return line === '' ? 'done' : 'trailers';
    if (this.#phase === 'chunk size') {
      const size = parseInt(line, 16);
      this.#owed = size + '\r\n'.length;
      return size > 0 ? 'chunk' : 'trailers';
    }
    if (line === '') {
      if (this.#isChunked) return 'chunk size';
      return this.#owed > 0 ? 'body' : 'done';
    }
    this.#isChunked ||= /^transfer-encoding:/i.test(line);
    this.#owed = Number(/^content-length:\s*(\d+)/i.exec(line)?.[1] ?? this.#owed);
    return 'head';
  }
}
