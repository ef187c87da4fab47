import { toByteText } from '../../../http/request/percent-encoding.js';
import { ENCODINGS, ESCAPE_FAMILIES, type EscapeFamily, ESCAPES, spell, unescaped } from './spellings.js';
import { standsAlone } from './whole-words.js';
import { TextIndex } from './text-index.js';

/** A shorter one would be found all over a file. */
export const MIN_SECRET_LENGTH = 4;

export interface Sought {
  readonly value: string;
  /** Set for a value that may be part of a longer word, or a name, by chance. It is not found there. */
  readonly isWord?: boolean;
}

export interface Find<Secret> {
  readonly secret: Secret;
  readonly spellings: readonly string[];
  readonly start: number;
  readonly end: number;
}

/** A JSON string inside a query value is two levels of escapes. */
const ESCAPE_LEVELS = 2;
/** How many times as long those can make a text. */
const MAX_GROWTH = 12;
const SPELLINGS = [[], ...Object.keys(ENCODINGS).map((name) => [name])];
/** A letter or a digit that is escaped, although nothing needs it to be. */
const NEEDLESS_ESCAPE = /(?:%(?:25)?|\\u00)(?:3\d|[46][1-9a-f]|[57][\da])|&#(?!3[49];|x2[27];)/gi;

/** Finds secrets in byte text, in every spelling. */
export class SecretFinder<Secret extends Sought> {
  readonly #needles = new TextIndex<Pick<Find<Secret>, 'secret' | 'spellings'>>();
  /** Of each needle, the longest stretch that no usual escape touches, with the needle's length. */
  readonly #anchors = new TextIndex<number>();
  #longest = 0;
  #areAllAnchored = true;

  constructor(secrets: Iterable<Secret>) {
    for (const secret of secrets) for (const spellings of SPELLINGS) this.#add(secret, spellings);
  }

  get isEmpty(): boolean {
    return this.#longest === 0;
  }

  /** In order, and apart from each other. Of two that overlap, the earlier and then the longer. */
  find(byteText: string): Find<Secret>[] {
    if (this.isEmpty) return [];
    const candidates = this.#stretchesOf(byteText).flatMap(({ start, end }) =>
      this.#search(byteText.slice(start, end), ESCAPE_LEVELS).map((it) => ({
        ...it,
        start: it.start + start,
        end: it.end + start,
      })),
    );
    const replaysExactly = ({ secret, spellings, start, end }: Find<Secret>): number =>
      Number(spell(toByteText(secret.value), spellings) === byteText.slice(start, end));
    candidates.sort((a, b) => a.start - b.start || b.end - a.end || replaysExactly(b) - replaysExactly(a));
    const finds: Find<Secret>[] = [];
    for (const find of candidates) {
      const counts = !find.secret.isWord || standsAlone(byteText, find);
      if (counts && find.start >= (finds.at(-1)?.end ?? 0)) finds.push(find);
    }
    return finds;
  }

  #add(secret: Secret, spellings: readonly string[]): void {
    const text = spell(toByteText(secret.value), spellings) ?? '';
    if (text.length < MIN_SECRET_LENGTH || this.#needles.get(text)) return;
    this.#needles.set(text, { secret, spellings });
    this.#longest = Math.max(this.#longest, text.length);
    const anchor = text.split(/[^A-Za-z\d\0]+/).reduce((a, b) => (b.length > a.length ? b : a));
    if (anchor.length < MIN_SECRET_LENGTH) this.#areAllAnchored = false;
    else this.#anchors.set(anchor, Math.max(text.length, this.#anchors.get(anchor) ?? 0));
  }

  /** The parts of a text in which a secret can be. Undoing the escapes of all of a large body takes long. */
  #stretchesOf(text: string): { start: number; end: number }[] {
    if (!this.#areAllAnchored || text.length < 1000) return [{ start: 0, end: text.length }];
    const around: { start: number; end: number }[] = [];
    const add = (length: number, start: number, end: number): void => {
      around.push({ start: Math.max(0, start - length * MAX_GROWTH), end: end + length * MAX_GROWTH });
    };
    this.#anchors.scan(text, add);
    for (const { index } of text.matchAll(NEEDLESS_ESCAPE)) add(this.#longest, index, index);
    const merged: typeof around = [];
    for (const stretch of around.sort((a, b) => a.start - b.start)) {
      const last = merged.at(-1);
      if (last && stretch.start <= last.end) last.end = Math.max(last.end, stretch.end);
      else merged.push(stretch);
    }
    return merged;
  }

  #search(text: string, levels: number): Find<Secret>[] {
    const finds: Find<Secret>[] = [];
    this.#needles.scan(text, (needle, start, end) => finds.push({ ...needle, start, end }));
    return levels === 0
      ? finds
      : finds.concat(ESCAPE_FAMILIES.flatMap((family) => this.#searchUnescaped(text, family, levels)));
  }

  #searchUnescaped(text: string, family: EscapeFamily, levels: number): Find<Secret>[] {
    const view = unescaped(text, family);
    if (!view) return [];
    return this.#search(view.text, levels - 1).map((inner) => {
      const start = view.positionOf(inner.start);
      const end = view.positionOf(inner.end);
      const plain = view.text.slice(inner.start, inner.end);
      const sent = text.slice(start, end);
      if (plain === sent) return { ...inner, start, end };
      const [escape = family] = Object.entries(ESCAPES).find(([, write]) => write(plain) === sent) ?? [];
      return { ...inner, start, end, spellings: [...inner.spellings, escape] };
    });
  }
}
