import { optionFor } from '../note/places.js';
import type { HidingPlace } from './hiding-places.js';
import { type Mark, type Marks, type Secret, withoutMarks } from './marks.js';
import { OPEN, placeholder } from './placeholders.js';
import { SecretFinder } from './secret-finder.js';
import { markFinds } from './mark-finds.js';
import type { SecretList } from './secret-list.js';

/** Turns marked text into the text of the file, once every secret is known. */
export class Redactor {
  /** The secrets that have a name so far. */
  readonly byName = new Map<string, Secret>();
  readonly #names = new Map<Secret, string>();
  readonly #counts = new Map<string, number>();
  readonly #found: SecretFinder<Secret>;
  readonly #listed: SecretFinder<Secret>;
  readonly #secrets: SecretList;
  readonly #marks: Marks;
  /** The names that the entries of an older file have. */
  readonly #taken: ReadonlySet<string>;

  constructor(secrets: SecretList, marks: Marks, taken: ReadonlySet<string>) {
    this.#secrets = secrets;
    this.#marks = marks;
    this.#taken = taken;
    this.#found = new SecretFinder(secrets.everywhere);
    this.#listed = new SecretFinder(secrets.listed);
  }

  /** Also marks the secrets that were found in other places. */
  markRest(marked: string): string {
    return markFinds(marked, this.#found, this.#marks, (secret) => this.#secrets.noteCopyOf(secret));
  }

  /** With a placeholder for each mark. Their names are added to `used`. */
  write(marked: string, used: Set<string>): string {
    const use = (name: string, spellings: readonly string[]): string => {
      used.add(name);
      return placeholder(name, spellings);
    };
    const ofMark = ({ secret, spellings, written }: Mark): string =>
      secret ? use(this.#nameOf(secret), spellings) : this.write(written, used);
    const ofText = (text: string): string =>
      text.replace(/\{\{([A-Za-z_][\w-]*)/g, (found, name: string) =>
        this.#mayBeName(name) ? use(name, [OPEN]) : found,
      );
    return this.#marks.map(marked, ofMark, ofText);
  }

  /** Throws if a secret can be read in what `placesIn` finds in a marked text. */
  refuseSurvivors(marked: string, placesIn: (text: string) => Iterable<HidingPlace>): void {
    if (this.#found.isEmpty && this.#listed.isEmpty) return;
    for (const { text, where } of placesIn(withoutMarks(marked))) {
      const [survivor] = [...this.#listed.find(text), ...this.#found.find(text)];
      if (!survivor) continue;
      const { secret } = survivor;
      throw new Error(
        `the secret ${secret.title} would survive, ${where}. Declare a stub for that request${this.#orKeep(secret)}`,
      );
    }
  }

  /** Whether the library found the secret of this name, and not the option `secrets`. */
  isFound(name: string): boolean {
    const secret = this.byName.get(name);
    return secret !== undefined && this.#secrets.isFound(secret);
  }

  /** For a secret that cannot be replaced by a text of another length. */
  adviceOn(name: string): string {
    const secret = this.byName.get(name);
    const whole = secret && this.#secrets.listed.find(({ value }) => value.includes(secret.value));
    if (whole)
      return `It is a piece of ${whole.title}, which can only be replaced whole. Ask for a range that holds all of it, or declare a stub for that request`;
    return `Add secrets: { ${name}: value } and replay with a value of that length, or declare a stub for that request${this.#orKeep(secret)}`;
  }

  #orKeep(secret: Secret | undefined): string {
    const place = secret && this.#secrets.places.get(secret);
    return place ? `. If it is no secret, add ${optionFor('keep', place)}` : '';
  }

  #mayBeName(name: string): boolean {
    const { titles } = this.#secrets;
    return titles.has(name) || titles.has(name.replace(/_\d+$/, ''));
  }

  #nameOf(secret: Secret): string {
    const name = secret.isUnnumbered
      ? secret.title
      : (this.#names.get(secret) ?? this.#freeName(secret.title));
    this.#names.set(secret, name);
    this.byName.set(name, secret);
    return name;
  }

  #freeName(title: string): string {
    for (let count = (this.#counts.get(title) ?? 0) + 1; ; count++) {
      const name = count === 1 ? title : `${title}_${count}`;
      const isListed = this.#secrets.listed.some((it) => it.title === name);
      if (this.#taken.has(name) || this.byName.has(name) || isListed) continue;
      this.#counts.set(title, count);
      return name;
    }
  }
}
