import { ignore } from '../../../platform/kinds.js';
import type { Marks, Secret } from './marks.js';
import { NUMBER } from './placeholders.js';
import type { Find, SecretFinder } from './secret-finder.js';

/** Marks each occurrence of the finder's secrets outside the marks that a text has already. */
export function markFinds(
  text: string,
  finder: SecretFinder<Secret>,
  marks: Marks,
  onFind: (secret: Secret) => void = ignore,
): string {
  const finds = finder.find(text.replace(/webmocks0mark\d+x/g, ({ length }) => '\x01'.repeat(length)));
  if (finds.length === 0) return text;
  const strings = new StringTracker(text);
  const pieces: string[] = [];
  let copied = 0;
  for (const find of finds) {
    const { secret, spellings, start, end } = find;
    onFind(secret);
    const quote = quoteForNumber(text, find, strings);
    const mark = marks.add({
      secret,
      spellings: quote ? [NUMBER] : spellings,
      written: text.slice(start, end),
    });
    pieces.push(text.slice(copied, start), quote + mark + quote);
    copied = end;
  }
  return pieces.join('') + text.slice(copied);
}

/** For what stands as a number of JSON: the quote that its placeholder needs. For anything else, `''`. */
function quoteForNumber(
  text: string,
  { start, end, spellings }: Find<Secret>,
  strings: StringTracker,
): string {
  const isNumber = spellings.length === 0 && /^-?\d+(?:\.\d+)?$/.test(text.slice(start, end));
  if (!isNumber || !/^\s*[,}\]]/.test(text.slice(end, end + 50))) return '';
  const before = text.slice(Math.max(0, start - 50), start);
  const quoteOfKey = /\w(\\{0,7}")\s*:\s*$/.exec(before)?.[1];
  const isItem = /[:,[]\s*$/.test(before) && /^\s*[[{]/.test(text.slice(0, 100)) && !strings.isInside(start);
  return quoteOfKey ?? (isItem ? '"' : '');
}

/** Says for rising positions in JSON whether each is inside a string. */
class StringTracker {
  #at = 0;
  #isInside = false;
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  isInside(position: number): boolean {
    for (; this.#at < position; this.#at++) {
      if (this.#text[this.#at] === '\\') this.#at++;
      else if (this.#text[this.#at] === '"') this.#isInside = !this.#isInside;
    }
    return this.#isInside;
  }
}
