import type { Settings } from '../options.js';
import { type Marks, type Secret, withoutMarks } from './marks.js';
import { wordsOf } from './names.js';
import type { Overrides } from './overrides.js';
import { BASE_URL, IGNORED, NUMBER, UPSTREAM } from './placeholders.js';
import { isDistinctive, looksRandom } from './randomness.js';
import { type Find, SecretFinder } from './secret-finder.js';
import { hasKnownShape } from './shapes.js';
import type { Certainty, Spot, Visitor } from './spot.js';

/** A signature over the time is now the same as the last and now not, which must not change the file. */
const SIGNATURE = /signature=|^(?:\w+_)?SIG(?:NATURE)?$/i;

/** The secrets of one recording: those that the user has listed, and those that are found. */
export class SecretList {
  /** What the file may call a secret, but for the numbers. */
  readonly titles: Set<string>;
  readonly listed: readonly Secret[];
  /** Those that were found, and are replaced wherever they stand. */
  readonly everywhere = new Set<Secret>();
  readonly #reserved: ReadonlySet<string>;
  readonly #listedFinder: SecretFinder<Secret>;
  readonly #byValue = new Map<string, Secret>();
  readonly #marks: Marks;

  constructor(given: Settings['secrets'], ownOrigin: string | undefined, marks: Marks) {
    this.#marks = marks;
    this.#reserved = new Set([...given.keys(), BASE_URL, IGNORED, UPSTREAM]);
    this.titles = new Set(this.#reserved);
    const named = (title: string, value: string | undefined): Secret[] =>
      value === undefined ? [] : [{ title, value, isUnnumbered: true }];
    this.listed = [...given].flatMap(([title, value]) => named(title, value));
    this.#listedFinder = new SecretFinder([...this.listed, ...named(BASE_URL, ownOrigin)]);
  }

  markListed(byteText: string): string {
    return markFinds(byteText, this.#listedFinder, this.#marks);
  }

  /** Marks each spot that is a secret, or is to be kept. */
  visitor(overrides: Overrides): Visitor {
    return {
      watches: (place, key) => overrides.watches(place, key),
      visit: (spot) => this.#visit(spot, overrides.certaintyOf(spot)),
    };
  }

  #visit(spot: Spot, certainty: Certainty | undefined): string {
    const { written, type } = spot;
    if (!certainty || withoutMarks(written).trim() === '') return written;
    if (certainty === 'kept')
      return type === 'number' ? written : this.#marks.add({ secret: undefined, spellings: [], written });
    const value = this.#marks.unmark(spot.value);
    // A short token that a server has handed out is one under an unsure name too.
    const isKnown = this.#byValue.has(value) && value.length >= 6 && /[^A-Za-z\d ]|[a-z]\d/.test(value);
    if (certainty === 'unsure' && !isKnown && !looksRandom(value) && !hasKnownShape(value)) return written;
    const secret = this.#note(spot, value, certainty);
    for (const part of this.#partsOf(spot.value, value))
      this.#note(spot, part, certainty === 'sure' ? certainty : 'private');
    return this.#marks.add({ secret, spellings: type ? [type] : [], written });
  }

  #note({ key, name = key, type }: Spot, value: string, certainty: Certainty): Secret {
    const title = this.#titleFor(name);
    const isUnnumbered = certainty === 'sure' && (SIGNATURE.test(value) || SIGNATURE.test(title));
    // A number is replayed as 0, and so cannot be known again.
    if (type === 'number') return { title, value, isUnnumbered: true };
    const secret = this.#byValue.get(value) ?? { title, value, isUnnumbered };
    this.#byValue.set(value, secret);
    const isTelling = certainty === 'sure' ? isDistinctive(value) : looksRandom(value);
    if (certainty === 'shape' || isTelling || hasKnownShape(value)) this.everywhere.add(secret);
    return secret;
  }

  /** The secrets inside a credential, which may turn up on their own. */
  #partsOf(marked: string, value: string): string[] {
    const basic = /^[\w+/]+=*$/.test(value)
      ? /^([ -9;-~]*):([^\p{Cc}\ufffd]*)$/u.exec(Buffer.from(value, 'base64').toString())
      : null;
    const [, user = '', password = ''] = basic ?? [];
    const inner = Array.from(
      value.matchAll(/(?:Credential|Signature|oauth_\w*(?:token|signature|key))="?([^/,\s"]+)/g),
      ([, part = '']) => part,
    );
    const aroundListed = marked === value ? [] : withoutMarks(marked).split(' ').filter(looksRandom);

    // With no password, the user name is the key.
    const parts = [password || user, looksRandom(user) ? user : '', ...inner, ...aroundListed];
    return parts.filter((part) => part !== '' && part !== value);
  }

  #titleFor(name: string): string {
    const words = wordsOf(name)
      .join('_')
      .toUpperCase()
      .replace(/^(?![A-Z])/, '_');
    // Replay would put the user's value in the place of this other one.
    const title = this.#reserved.has(words) ? `OTHER_${words}` : words;
    this.titles.add(title);
    return title;
  }
}

/** Marks each occurrence of the finder's secrets outside the marks that a text has already. */
export function markFinds(text: string, finder: SecretFinder<Secret>, marks: Marks): string {
  const finds = finder.find(text.replace(/webmocks0mark\d+x/g, ({ length }) => '\x01'.repeat(length)));
  if (finds.length === 0) return text;
  const strings = new StringTracker(text);
  const pieces: string[] = [];
  let copied = 0;
  for (const find of finds) {
    const { secret, spellings, start, end } = find;
    const isNumber = isWholeNumber(text, find) && !strings.isInside(start);
    const mark = marks.add({
      secret,
      spellings: isNumber ? [NUMBER] : spellings,
      written: text.slice(start, end),
    });
    pieces.push(text.slice(copied, start), isNumber ? `"${mark}"` : mark);
    copied = end;
  }
  return pieces.join('') + text.slice(copied);
}

/** Whether it stands as a value of JSON would. */
function isWholeNumber(text: string, { start, end, spellings }: Find<Secret>): boolean {
  if (spellings.length > 0 || !/^\d+$/.test(text.slice(start, end)) || !/^\s*[[{]/.test(text.slice(0, 100)))
    return false;
  return (
    /[:,[]\s*$/.test(text.slice(Math.max(0, start - 50), start)) &&
    /^\s*[,}\]]/.test(text.slice(end, end + 50))
  );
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
