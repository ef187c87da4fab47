import { builtin } from '../../platform/load.js';
import { toByteText } from '../../request/percent-encoding.js';
import { MAX_RECORDED_BYTES } from '../file/har-body.js';
import { MIN_SECRET_LENGTH } from '../options.js';
import { ENCODINGS, ESCAPES, FAMILIES, spell } from './spellings.js';

export interface Secret {
  readonly name: string;
  readonly value: string;
  /** Whether it is so short, and was only guessed to be secret, that it counts as a whole word alone. */
  readonly wordOnly: boolean;
}

export interface Find {
  readonly secret: Secret;
  readonly spellings: readonly string[];
  readonly start: number;
  readonly end: number;
}

interface Needle {
  readonly text: string;
  readonly secret: Secret;
  readonly spellings: readonly string[];
}

/** A JSON string inside a query value is two levels of escapes. */
const ESCAPE_LEVELS = 2;
const MAX_ARCHIVES = 200;

/** Finds secrets in byte text, in every spelling. The time does not grow with their number. */
export class SecretFinder {
  /** By their last four bytes; tokens often share their first. */
  readonly #needles = new Map<number, Needle[]>();

  constructor(secrets: Iterable<Secret>) {
    for (const secret of secrets) {
      const plain = toByteText(secret.value);
      const seen = new Set<string>();
      for (const spellings of [[], ...Object.keys(ENCODINGS).map((name) => [name])]) {
        const text = spell(plain, spellings)!;
        // A few digits of base64 turn up in any image.
        const tooShort =
          text.length < (spellings[0]?.startsWith('base64') && secret.wordOnly ? 8 : MIN_SECRET_LENGTH);
        if (tooShort || seen.has(text)) continue;
        seen.add(text);
        const key = [...text.slice(-4)].reduce((sum, byte) => (sum << 8) | byte.charCodeAt(0), 0);
        const needle = { text, secret, spellings };
        if (!this.#needles.get(key)?.push(needle)) this.#needles.set(key, [needle]);
      }
    }
  }

  /** In order, and apart from each other. Of two that overlap, the earlier and then the longer. */
  find(byteText: string): Find[] {
    if (this.#needles.size === 0) return [];
    const replaysExactly = ({ secret, spellings, start, end }: Find): number =>
      Number(spell(toByteText(secret.value), spellings) === byteText.slice(start, end));
    let free = 0;
    return this.#search(byteText, ESCAPE_LEVELS)
      .sort((a, b) => a.start - b.start || b.end - a.end || replaysExactly(b) - replaysExactly(a))
      .filter(({ start, end }) => start >= free && (free = end));
  }

  /** A secret that is there in a form that cannot be replaced: in wrapped base64, or in an archive. */
  findHidden(byteText: string, depth = 2): Secret | undefined {
    if (this.#needles.size === 0) return undefined;
    const joined = byteText.replace(/(?<=[\w+/]{60})(?:\r?\n|(?:\\r)?\\n)(?=[\w+/])/g, '');
    const plain = this.find(joined)[0]?.secret;
    if (plain || depth === 0) return plain;
    const encoded = Array.from(
      joined.matchAll(/(?:H4sI|UEsD|\be[JFN])(?:[\w+/-]|\\\/){16,9999999}/g),
      ([run]) => Buffer.from(run, 'base64').toString('latin1'),
    );
    for (const data of [byteText, ...encoded]) {
      for (const content of unpack(data)) {
        const secret = this.findHidden(content, depth - 1);
        if (secret) return secret;
      }
    }
    return undefined;
  }

  #search(text: string, levels: number): Find[] {
    const finds: Find[] = [];
    for (let end = 1, key = 0; end <= text.length; end++) {
      key = (key << 8) | text.charCodeAt(end - 1);
      for (const { text: needle, secret, spellings } of this.#needles.get(key) ?? []) {
        const start = end - needle.length;
        if (start < 0 || !text.startsWith(needle, start)) continue;
        if (!secret.wordOnly || spellings.length > 0 || isWholeValue(text, start, end))
          finds.push({ secret, spellings, start, end });
      }
    }
    for (const family of levels > 0 ? FAMILIES : []) {
      const view = unescaped(text, family);
      for (const inner of view ? this.#search(view.text, levels - 1) : []) {
        const start = view!.positionOf(inner.start);
        const end = view!.positionOf(inner.end);
        const before = view!.text.slice(inner.start, inner.end);
        const sent = text.slice(start, end);
        const escape = Object.keys(ESCAPES).find((name) => ESCAPES[name]!(before) === sent) ?? family.name;
        finds.push({
          ...inner,
          start,
          end,
          spellings: before === sent ? inner.spellings : [...inner.spellings, escape],
        });
      }
    }
    return finds;
  }
}

/** Not part of a longer word or a host name, nor the name of a field, as a password that is "password" would be. */
function isWholeValue(text: string, start: number, end: number): boolean {
  const before = text.slice(Math.max(0, start - 2), start);
  const after = text.slice(end, end + 4);
  return (
    !/(?:[A-Za-z\d_]|\w\.|<\/?|\{\{)$/.test(before) &&
    !/^(?:[A-Za-z\d_=]|\\?" ?:)/.test(after) &&
    !text.endsWith('name="', start)
  );
}

/** The text with one family of escapes undone, and for a position in that, the one in the original. */
function unescaped(
  text: string,
  { escape, undo }: (typeof FAMILIES)[number],
): { text: string; positionOf(at: number): number } | undefined {
  const ends = [0];
  const shifts = [0];
  const result = text.replace(escape, (found: string, at: number) => {
    const plain = undo(found);
    ends.push(at - shifts.at(-1)! + plain.length);
    shifts.push(shifts.at(-1)! + found.length - plain.length);
    return plain;
  });
  if (ends.length === 1) return undefined;
  return {
    text: result,
    positionOf(at) {
      let low = 0;
      let high = ends.length - 1;
      while (low < high) {
        const middle = (low + high + 1) >> 1;
        if (ends[middle]! <= at) low = middle;
        else high = middle - 1;
      }
      return at + shifts[low]!;
    },
  };
}

/** The contents of the gzip, zlib and zip data in these bytes. */
function* unpack(byteText: string): Generator<string> {
  const zlib = builtin('node:zlib');
  const options = { finishFlush: zlib.constants.Z_SYNC_FLUSH, maxOutputLength: MAX_RECORDED_BYTES * 8 };
  // eslint-disable-next-line no-control-regex
  const starts = [...byteText.matchAll(/\x1f\x8b\x08|PK\x03\x04|(?<=^|\r\n\r\n)x[\x01\x5e\x9c\xda]/g)].slice(
    0,
    MAX_ARCHIVES,
  );
  const bytes = starts.length > 0 ? Buffer.from(byteText, 'latin1') : undefined;
  for (const { 0: magic, index } of starts) {
    const data = bytes!.subarray(index);
    try {
      const isZip = magic.startsWith('PK');
      const content = isZip
        ? zlib.inflateRawSync(data.subarray(30 + data.readUInt16LE(26) + data.readUInt16LE(28)), options)
        : zlib.unzipSync(data, options);
      yield content.toString('latin1');
    } catch {
      // Those bytes only looked like the start of an archive.
    }
  }
}
