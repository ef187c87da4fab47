import { MIN_SECRET_LENGTH, type Settings } from '../options.js';
import { BASE_URL, IGNORED, Redactor, withoutPlaceholders } from './placeholders.js';
import { IGNORED_MARK } from '../recorded-exchange.js';
import { type Secret, SecretFinder } from './secret-finder.js';
import { partsOfCredential, type Visit, visitText } from './usual-secrets.js';

/** Most cookies are settings, such as a language. A shorter value is replaced only where it is a cookie. */
const MIN_COOKIE_LENGTH = 8;
/** From this length on, a value is in no other word by chance. */
const UNMISTAKABLE_LENGTH = 10;

/** The secrets of one recording: those that the user gave, and those that were found under the usual names. */
export class SecretList {
  readonly names = new Set([BASE_URL, IGNORED]);
  readonly #byValue = new Map<string, Secret>();
  readonly #reserved: ReadonlySet<string>;
  readonly #counts = new Map<string, number>();
  #finder: SecretFinder | undefined;

  constructor(given: Settings['secrets'], ownOrigin: string | undefined) {
    for (const [name, value] of [...given, [BASE_URL, ownOrigin] as const]) {
      this.names.add(name);
      if (value !== undefined) this.#byValue.set(value, { name, value, wordOnly: false });
    }
    this.#reserved = new Set(this.names);
  }

  /** To be read only when all have been collected. */
  get finder(): SecretFinder {
    return (this.#finder ??= new SecretFinder(this.#byValue.values()));
  }

  /** Notes each value, and changes nothing. Values that a server hands out are numbered, so that they stay apart. */
  collector(numbered: boolean): Visit {
    return (field, value, written, isCookie) => {
      const name = this.#nameFor(field);
      this.names.add(name);
      // A replayed placeholder that the client sends back is no secret.
      if (value === IGNORED_MARK || /^\{\{[\w:-]+\}\}$/.test(value)) return written;

      for (const part of [value, ...partsOfCredential(value)]) {
        if (
          part.length < (isCookie || /^\d+$/.test(part) ? MIN_COOKIE_LENGTH : MIN_SECRET_LENGTH) ||
          this.#byValue.has(part)
        )
          continue;
        const count = numbered ? this.#counts.set(name, (this.#counts.get(name) ?? 0) + 1).get(name)! : 1;
        const secret = {
          name: count > 1 ? `${name}_${count}` : name,
          value: part,
          wordOnly: part.length < UNMISTAKABLE_LENGTH,
        };
        this.names.add(secret.name);
        this.#byValue.set(part, secret);
      }
      return written;
    };
  }

  /** Replaces, where they stand, the values that were too short to be looked for everywhere. */
  replacer(redactor: Redactor): Visit {
    return (field, _value, written) =>
      written === IGNORED_MARK || withoutPlaceholders(written, this.names).trim() === ''
        ? written
        : redactor.placeholder(this.#nameFor(field));
  }

  /** The texts with every secret blanked. */
  sortKey(...byteTexts: string[]): string[] {
    const redactor = new Redactor(this.finder, this.names);
    return byteTexts.map((text) =>
      withoutPlaceholders(visitText(redactor.redact(text), this.replacer(redactor)), this.names),
    );
  }

  #nameFor(field: string): string {
    const words =
      field
        .replace(/([a-z])([A-Z])/g, '$1_$2')
        .toUpperCase()
        .match(/[A-Z\d]+/g) ?? [];
    const name = words.join('_').replace(/^(?![A-Z])/, '_');
    // Replay would put the user's value in the place of this other one.
    return this.#reserved.has(name) ? `OTHER_${name}` : name;
  }
}
