import type { Span } from './field.js';
import { matchAt } from './matches.js';

// Where a quoted value starts and ends, in text of an unknown language.

/** Inside a string or a page, a quote is escaped. */
export const QUOTE = String.raw`(?:\\{0,7}["']|&quot;|&apos;|&#3[49];|&#x2[27];)`;
/** How far a string, or the content of an object or an element, is followed. */
export const MAX_EXTENT = 100_000;
/** As in Python's `u'…'`, SQL's `N'…'` and C#'s `@"…"`. */
const PREFIX = new RegExp(String.raw`[bruNE@$](?=${QUOTE})`, 'y');
const OPENING_QUOTE = new RegExp(`${QUOTE}|\``, 'y');

/** The content of the string that opens here, if one does. */
export function quotedAt(text: string, at: number): Span | undefined {
  const opening = at + matchAt(PREFIX, text, at).length;
  const quote = matchAt(OPENING_QUOTE, text, opening);
  if (quote === '') return undefined;
  const block = text.startsWith(quote.repeat(3), opening) ? blockAt(text, opening, quote) : undefined;
  const start = opening + quote.length;
  return block ?? { start, end: start + lengthOfString(text.slice(start, start + MAX_EXTENT), quote) };
}

/** Between three quotes, as in GraphQL, TOML and Python. The white space around the content is left out. */
function blockAt(text: string, opening: number, quote: string): Span | undefined {
  const fence = quote.repeat(3);
  const start = opening + fence.length;
  const ahead = text.slice(start, start + MAX_EXTENT);
  let end = ahead.indexOf(fence);
  while (end >= 0 && (ahead[end - 1] === '\\' || ahead.startsWith(fence, end + quote.length)))
    end = ahead.indexOf(fence, end + 1);
  // In SQL, three quotes open a string that starts with one. Any other block without an end was cut off.
  if (end < 0 && quote.endsWith("'")) return undefined;
  const content = end < 0 ? ahead : ahead.slice(0, end);
  const first = start + content.length - content.trimStart().length;
  return { start: first, end: first + content.trim().length };
}

/** Up to the closing quote. Without one, the end of the line or of the text ends the string. */
function lengthOfString(ahead: string, quote: string): number {
  const mark = quote.replace(/^\\+/, '');
  const own = quote.length - mark.length;
  // SQL and YAML double a quote inside a string. A shell closes the string, gives the quote, and opens it again.
  const inner = [mark + quote, String.raw`'\''`, `'"'"'`];
  for (let at = ahead.indexOf(mark); at >= 0; at = ahead.indexOf(mark, at + 1)) {
    let backslashes = 0;
    while (ahead[at - backslashes - 1] === '\\') backslashes++;
    if (backslashes % (2 * (own + 1)) > own) continue;
    const escape = inner.find((it) => ahead.startsWith(it, at));
    if (escape === undefined) return at - Math.min(own, backslashes);
    at += escape.length - 1;
  }
  return ahead.search(/\n|$/);
}
