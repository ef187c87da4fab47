import { toByteText } from '../../request/percent-encoding.js';
import type { SecretFinder } from './secret-finder.js';
import { spell } from './spellings.js';

/** Stands for the origin of the mock itself, whose port changes. */
export const BASE_URL = 'WEBMOCKS_BASE_URL';
/** Stands for a value that the option `ignore` names. */
export const IGNORED = 'IGNORED';

const PLACEHOLDER = /\{\{([A-Za-z_][\w-]*)((?::[\w-]+)*)\}\}/g;
/** `{{NAME:open}}` is the text `{{NAME` as it was sent. */
const OPEN = ':open';

/** Puts placeholders into the parts of one entry, and remembers which. */
export class Redactor {
  readonly used = new Set<string>();

  constructor(
    private readonly finder: SecretFinder,
    private readonly names: ReadonlySet<string>,
  ) {}

  placeholder(name: string, spellings: readonly string[] = []): string {
    this.used.add(name);
    return `{{${[name, ...spellings].join(':')}}}`;
  }

  redact(byteText: string): string {
    const kept = (text: string): string =>
      text.replace(/\{\{([A-Za-z_][\w-]*)/g, (found, name: string) =>
        this.names.has(name) ? this.placeholder(name, ['open']) : found,
      );
    let result = '';
    let at = 0;
    for (const { secret, spellings, start, end } of this.finder.find(byteText)) {
      result += kept(byteText.slice(at, start)) + this.placeholder(secret.name, spellings);
      at = end;
    }
    return result + kept(byteText.slice(at));
  }
}

/** Replaces each placeholder of these names. `valueOf` gets its name and spellings, and gives nothing to keep it. */
export function fill(
  text: string,
  isName: (name: string) => boolean,
  valueOf: (name: string, spellings: string[]) => string | undefined,
): string {
  if (!text.includes('{{')) return text;
  return text.replace(PLACEHOLDER, (found, name: string, spellings: string) => {
    if (!isName(name)) return found;
    return spellings === OPEN ? `{{${name}` : (valueOf(name, spellings.split(':').slice(1)) ?? found);
  });
}

/** Puts the values that are known back into byte text. */
export function restore(
  byteText: string,
  isName: (name: string) => boolean,
  valueOf: (name: string) => string | undefined,
): string {
  return fill(byteText, isName, (name, spellings) => {
    const value = valueOf(name);
    return value === undefined ? undefined : spell(toByteText(value), spellings);
  });
}

/** The text as if every placeholder were blank, for a search that must not find a secret in a name. */
export function withoutPlaceholders(text: string, names: ReadonlySet<string>): string {
  return fill(
    text,
    (name) => names.has(name),
    () => ' ',
  );
}
