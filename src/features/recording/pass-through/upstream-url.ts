import { spell } from '../secrets/spellings.js';
import type { Base } from './upstream.js';

/** As it is, inside JSON from PHP and the like, inside a query, and inside a URL that is itself in a query. */
const SPELLINGS = [[], ['json-slash'], ['uri'], ['uri-lower'], ['uri', 'uri']];
/** What shows that the URL goes on, as a longer host, port or path segment. */
const GOES_ON = String.raw`(?![\w~@-]|\.\w|:\d|%(?:25)?3[Aa]\d)`;
/** The name of an XML namespace only looks like a URL. */
const NAMESPACE = /(?:xmlns(?::[\w.-]+)?|[nN]amespace)=\\?["']$/;

/** Finds an upstream's base URL in byte text. */
export class UpstreamURL {
  readonly #spellingsByText = new Map<string, readonly string[]>();
  readonly #pattern: RegExp;

  constructor({ origin, path }: Base) {
    const defaultPort = origin.startsWith('https:') ? ':443' : ':80';
    const urls = /:\d+$/.test(origin) ? [origin + path] : [origin + defaultPort + path, origin + path];
    for (const url of urls) for (const it of SPELLINGS) this.#spellingsByText.set(spell(url, it) ?? url, it);
    const texts = [...this.#spellingsByText.keys()].map((text) => text.replace(/[^\w%-]/g, '\\$&'));
    this.#pattern = new RegExp(`(?:${texts.join('|')})${GOES_ON}`, 'g');
  }

  /** `replacement` is told how each occurrence was spelt. */
  replace(text: string, replacement: (spellings: readonly string[]) => string): string {
    return text.replace(this.#pattern, (found: string, at: number) => {
      const isNamespace =
        text[at - 2] === '=' || text[at - 3] === '='
          ? NAMESPACE.test(text.slice(Math.max(0, at - 60), at))
          : false;
      return isNamespace ? found : replacement(this.#spellingsByText.get(found) ?? []);
    });
  }

  moveTo(url: string, text: string): string {
    return this.replace(text, (spellings) => spell(url, spellings) ?? url);
  }

  /** Where the end of a text may be the start of an occurrence, so that more is needed to decide. */
  undecidedFrom(text: string): number {
    const texts = [...this.#spellingsByText.keys()];
    const lookahead = '%253A0'.length;
    const longest = Math.max(...texts.map(({ length }) => length)) + lookahead;
    for (let at = Math.max(0, text.length - longest); at < text.length; at++) {
      const end = text.slice(at);
      const isOpen = (it: string): boolean =>
        it.startsWith(end) || (end.startsWith(it) && /^(?:[.:]|%2?5?3?[Aa]?)$/.test(end.slice(it.length)));
      if (texts.some(isOpen)) return at;
    }
    return text.length;
  }
}
