const KEY_LENGTH = 4;
/** Up to this many texts, a search for each by `indexOf` is quicker than one pass for all. */
const FEW = 32;

/** Finds many texts, of four bytes or more, in a time that does not grow with their number. */
export class TextIndex<Item> {
  readonly #items = new Map<string, Item>();
  /** The lengths of the texts, by their last four bytes. Tokens often share their first. */
  readonly #lengths = new Map<number, Set<number>>();
  /** Rules out most positions more quickly than the map. */
  readonly #seen = new Uint8Array(2 ** 16);

  get(text: string): Item | undefined {
    return this.#items.get(text);
  }

  set(text: string, item: Item): void {
    const key = [...text.slice(-KEY_LENGTH)].reduce((sum, byte) => (sum << 8) | byte.charCodeAt(0), 0);
    this.#items.set(text, item);
    this.#lengths.set(key, (this.#lengths.get(key) ?? new Set()).add(text.length));
    this.#seen[hashOf(key)] = 1;
  }

  scan(text: string, found: (item: Item, start: number, end: number) => void): void {
    if (this.#items.size > FEW) return this.#scanOnce(text, found);
    for (const [sought, item] of this.#items) {
      for (let at = text.indexOf(sought); at >= 0; at = text.indexOf(sought, at + 1))
        found(item, at, at + sought.length);
    }
  }

  #scanOnce(text: string, found: (item: Item, start: number, end: number) => void): void {
    const seen = this.#seen;
    let key = 0;
    for (let end = 1; end <= text.length; end++) {
      key = (key << 8) | text.charCodeAt(end - 1);
      if (seen[hashOf(key)] === 0) continue;
      for (const length of this.#lengths.get(key) ?? []) {
        const item = length <= end ? this.#items.get(text.slice(end - length, end)) : undefined;
        if (item !== undefined) found(item, end - length, end);
      }
    }
  }
}

function hashOf(key: number): number {
  return Math.imul(key, 0x9e3779b1) >>> 16;
}
