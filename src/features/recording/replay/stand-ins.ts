import { toByteText } from '../../../http/request/percent-encoding.js';
import type { Entry, StoredToken } from '../file/har.js';
import type { Settings } from '../options.js';
import { signatureFor, writeJWT } from '../secrets/jwt.js';
import { BASE_URL, IGNORED, placeholder, restore, UPSTREAM } from '../secrets/placeholders.js';
import { SecretFinder } from '../secrets/secret-finder.js';
import { freshened } from '../secrets/token-times.js';

/** The origins that a response's placeholders may stand for. */
export interface Whereabouts {
  readonly baseURL: string | undefined;
  /** The one that the client has called. */
  readonly origin: string;
}

interface Sign {
  readonly name: string;
  /** The text by which the stand-in is known. */
  readonly value: string;
}

/** What a replay puts in the place of a file's secrets, and how it knows those again when a client sends them back. */
export class StandIns {
  readonly #issued = new Set<string>();
  readonly #names = new Set<string>();
  readonly #tokens = new Map<string, StoredToken>();
  /** The claims of each token as it was first handed out, so that it is the same token in every answer. */
  readonly #claims = new Map<string, string>();
  #issuedFinder: SecretFinder<Sign> | undefined;
  #finder: SecretFinder<Sign> | undefined;
  readonly #listed: Settings['secrets'];
  /** For the trial of a file that is being written: its client was handed the real values. */
  readonly #realValues: ReadonlyMap<string, string>;

  constructor(
    entries: readonly Entry[],
    listed: Settings['secrets'],
    realValues: ReadonlyMap<string, string> = new Map(),
  ) {
    this.#listed = listed;
    this.#realValues = realValues;
    for (const { _webmocks: { placeholders = [], issued = [], tokens = {} } = {} } of entries) {
      for (const name of placeholders) this.#names.add(name);
      for (const name of issued) if (!listed.has(name)) this.#issued.add(name);
      for (const [name, token] of Object.entries(tokens))
        if (!this.#tokens.has(name)) this.#tokens.set(name, token);
    }
  }

  /** Whether `{{name}}` in an entry is a placeholder, and not text. */
  namesOf({ _webmocks: notes }: Entry): (name: string) => boolean {
    const own = new Set(notes?.placeholders);
    return (name) => own.has(name) || this.#listed.has(name);
  }

  /** Whether a response of the file hands it out. */
  isIssued(name: string): boolean {
    return this.#issued.has(name);
  }

  restore(byteText: string, isName: (name: string) => boolean, where: Whereabouts): string {
    return restore(byteText, isName, (name) => this.#valueOf(name, where));
  }

  /** The names of the handed-out values that a byte text holds, in any spelling. */
  issuedIn(byteText: string): string[] {
    if (this.#issued.size === 0) return [];
    this.#issuedFinder ??= new SecretFinder(this.#signsOf(this.#issued));
    return this.#issuedFinder.find(byteText).map(({ secret }) => secret.name);
  }

  /** The name of a stand-in in a byte text that no real server would take. */
  anyIn(byteText: string): string | undefined {
    const unreal = [...this.#names].filter(
      (name) => !this.#listed.has(name) && ![BASE_URL, IGNORED, UPSTREAM].includes(name),
    );
    this.#finder ??= new SecretFinder(this.#signsOf(unreal));
    return this.#finder.find(byteText)[0]?.secret.name;
  }

  /** Whether a value that a client has sent may stand where the file has this placeholder. */
  fits(name: string, sent: string): boolean {
    if (name === IGNORED || this.isValueOf(name, sent)) return true;
    const issued = this.issuedIn(toByteText(sent));
    if (this.isIssued(name)) return issued.includes(name);
    if (issued.some((other) => this.isValueOf(other, sent))) return false;
    const isListedAsOther = [...this.#listed.values()].includes(sent);
    return !(isListedAsOther && this.#listed.get(name) !== undefined);
  }

  /** Whether it is the very value that the user has listed, or that the replay hands out. */
  isValueOf(name: string, sent: string): boolean {
    if (this.#listed.has(name)) return this.#listed.get(name) === sent;
    if (!this.isIssued(name)) return false;
    const sign = this.#signOf(name);
    return this.#tokens.has(name) ? /^[\w.-]+$/.test(sent) && sent.endsWith(sign) : sent === sign;
  }

  #valueOf(name: string, where: Whereabouts): string | undefined {
    if (name === BASE_URL) return where.baseURL;
    if (name === UPSTREAM) return where.origin;
    if (this.#listed.has(name)) return this.#listed.get(name);
    const token = this.#tokens.get(name);
    if (!token) return undefined;
    // A token inside a token stays a placeholder.
    const isName = (inner: string): boolean => this.#names.has(inner) && !this.#tokens.has(inner);
    const { secondsLeft } = token;
    const current =
      this.#claims.get(name) ?? (secondsLeft ? freshened(token.claims, secondsLeft) : token.claims);
    this.#claims.set(name, current);
    const [header = '', claims = ''] = [token.header, current].map((part) =>
      this.restore(toByteText(part), isName, where),
    );
    return writeJWT({ header, claims }, name);
  }

  #signsOf(names: Iterable<string>): Sign[] {
    return Array.from(names, (name) => ({ name, value: this.#signOf(name) }));
  }

  #signOf(name: string): string {
    return this.#realValues.get(name) ?? (this.#tokens.has(name) ? signatureFor(name) : placeholder(name));
  }
}
