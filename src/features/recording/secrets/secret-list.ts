import type { FieldPlace } from '../note/places.js';
import type { Settings } from '../options.js';
import { markFinds } from './mark-finds.js';
import { type Certainty, type Marks, type Secret, withoutMarks } from './marks.js';
import { kindOfName, wordsOf } from './names.js';
import { BASE_URL, IGNORED, UPSTREAM } from './placeholders.js';
import { isDistinctive, looksRandom } from './randomness.js';
import { SecretFinder } from './secret-finder.js';
import { hasKnownShape, type Shaped } from './shapes.js';

/** For each certainty: whether such a value is also replaced wherever else it stands. */
const IS_REPLACED_EVERYWHERE: Readonly<Record<Certainty, (value: string) => boolean>> = {
  named: (value) => value.length >= (/\d/.test(value) ? 4 : 8),
  shape: () => true,
  sure: isDistinctive,
  likely: isDistinctive,
  private: looksRandom,
  unsure: looksRandom,
};

/** A signature over the time is now the same as the last and now not, which must not change the file. */
const SIGNATURE = /signature=|^(?:\w+_)?SIG(?:NATURE)?$/i;
const USER_AND_PASSWORD = /^([ -9;-~]*):([^\p{Cc}\ufffd]*)$/u;
/** In the `Authorization` of AWS and of OAuth 1. */
const CREDENTIAL_PARAMETER = /(?:Credential|Signature|oauth_\w*(?:token|signature|key))="?([^/,\s"]+)/g;
const SCHEME = /^(?:Bearer|Basic|Token) +/i;

/** A value that was taken for a secret. `value` may hold the marks of listed secrets. */
export interface Sighting extends Shaped {
  /** What a client will read it as, if not as text. It becomes the spelling of its placeholder. */
  readonly type?: 'number' | 'binary';
  /** Nothing for a value that was found by its shape. */
  readonly place?: FieldPlace;
}

export interface Guess {
  readonly secret: Secret;
  readonly place: FieldPlace;
}

/** The secrets of one recording: those that the user has listed, and those that are found. */
export class SecretList {
  /** What the file may call a secret, but for the numbers. */
  readonly titles: Set<string>;
  readonly listed: readonly Secret[];
  /** Those that were found, and are replaced wherever they stand. */
  readonly everywhere = new Set<Secret>();
  /** Where each was first taken for a secret. */
  readonly places = new Map<Secret, FieldPlace>();
  readonly #guesses: Guess[] = [];
  /** Those that were found in some place without a guess. */
  readonly #certain = new Set<Secret>();
  /** Those that were found as more than a cookie or a string of a secret document. */
  readonly #evident = new Set<Secret>();
  /** The values under a sure name, or one in `remove`, that are too common to be replaced in other places. */
  readonly #common = new Set<string>();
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

  /** Notes a secret and those inside it. Gives the mark to write in its place. */
  add(sighting: Sighting): string {
    const { type, written, certainty, place, isGuess } = sighting;
    const value = this.#marks.unmark(sighting.value);
    const secret = this.#note(sighting, value);
    const ofParts = certainty === 'sure' || certainty === 'named' ? 'sure' : 'private';
    for (const part of partsOf(sighting.value, value)) this.#note({ ...sighting, certainty: ofParts }, part);
    if (place && isGuess) this.#guesses.push({ secret, place });
    return this.#marks.add({ secret, spellings: type ? [type] : [], written });
  }

  /** Notes that a secret was also replaced in another place. For a mere cookie that is a guess, since it may be an id. */
  noteCopyOf(secret: Secret): void {
    const place = this.places.get(secret);
    if (!place || this.#evident.has(secret)) return;
    if (this.#certain.delete(secret)) this.#guesses.push({ secret, place });
  }

  /** The fields that were replaced on a guess. Another place may have shown since that a random value is a secret. */
  guesses(): Guess[] {
    return this.#guesses.filter(({ secret }) => this.isGuess(secret) || secret.isWord);
  }

  /** Whether a value was found by more than its random looks. */
  isKnown(value: string): boolean {
    const secret = this.#byValue.get(value);
    return secret !== undefined && (this.#certain.has(secret) || secret.isWord === true);
  }

  /** Leaves the other places of a guessed value alone, since one of them has shown that it is data. */
  confine(value: string): void {
    const secret = this.#byValue.get(value);
    if (secret && this.isGuess(secret)) this.everywhere.delete(secret);
  }

  isCommonSecret(value: string): boolean {
    // The password `password` is also the name of a way to log in.
    return this.#common.has(value) && kindOfName(value) === undefined;
  }

  /** Whether the library found it, and not the option `secrets`. */
  isFound(secret: Secret): boolean {
    return !this.#reserved.has(secret.title);
  }

  isGuess(secret: Secret): boolean {
    return this.isFound(secret) && !this.#certain.has(secret);
  }

  #note(sighting: Sighting, value: string): Secret {
    const { certainty, isGuess, place } = sighting;
    const secret = this.#secretFor(sighting, value);
    if (place && !this.places.has(secret)) this.places.set(secret, place);
    if (!isGuess) this.#certain.add(secret);
    if (certainty !== 'private') this.#evident.add(secret);
    if (hasKnownShape(value) || IS_REPLACED_EVERYWHERE[certainty](value)) this.everywhere.add(secret);
    else if (!isGuess && certainty !== 'private' && value.length >= 4) this.#common.add(value);
    return secret;
  }

  #secretFor({ title: name, certainty, type }: Sighting, value: string): Secret {
    const title = this.#titleFor(name);
    const isWord = certainty !== 'shape' && !hasKnownShape(value) && !looksRandom(value);
    // A number is replayed as 0, and so cannot be known again.
    if (type === 'number') return { title, value, isUnnumbered: true, isWord };
    const isSignature = certainty === 'sure' && (SIGNATURE.test(value) || SIGNATURE.test(title));
    const secret = this.#byValue.get(value) ?? { title, value, isUnnumbered: isSignature, isWord };
    this.#byValue.set(value, secret);
    return secret;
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

/** The secrets inside a credential, which may turn up on their own. */
function partsOf(marked: string, value: string): string[] {
  const token = value.replace(SCHEME, '');
  const decoded = /^[\w+/]+=*$/.test(token) ? Buffer.from(token, 'base64').toString() : '';
  const [, user = '', password = ''] = USER_AND_PASSWORD.exec(decoded) ?? [];
  const parameters = Array.from(value.matchAll(CREDENTIAL_PARAMETER), ([, part = '']) => part);
  const aroundListed = marked === value ? [] : withoutMarks(marked).split(' ').filter(looksRandom);
  // With no password, the user name is the key.
  const parts = [token, password || user, looksRandom(user) ? user : '', ...parameters, ...aroundListed];
  return parts.filter((part) => part !== '' && part !== value);
}
