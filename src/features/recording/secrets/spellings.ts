import { decodeAs } from '../../../http/request/charset.js';
import { asUTF8, escapeByte, toByteText, unescapeBytes } from '../../../http/request/percent-encoding.js';

// The ways in which a value may be written inside other data. All of it is byte text. A placeholder lists the ones
// that were applied, as in `{{TOKEN:base64:uri}}`, so that replay writes the very same bytes again.

type Spell = (byteText: string) => string;

/** Byte text read as UTF-8 if it is that, and else as Latin-1. */
export function textOfBytes(byteText: string): string {
  return asUTF8(byteText) ?? byteText;
}

const bytes = (byteText: string): Buffer => Buffer.from(byteText, 'latin1');
const percent =
  (special: RegExp): Spell =>
  (text) =>
    text.replace(special, escapeByte);
const json: Spell = (text) => toByteText(JSON.stringify(textOfBytes(text)).slice(1, -1));
const uEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
const xml =
  (entities: Record<string, string>): Spell =>
  (text) =>
    text.replace(/[&<>"']/g, (it) => entities[it] ?? it);
const XML = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** The digits that depend on the value alone, where it starts `shift` bytes into a group of three. */
const inBase64 =
  (shift: number, alphabet: 'base64' | 'base64url'): Spell =>
  (text) =>
    bytes('\0'.repeat(shift) + text)
      .toString(alphabet)
      .slice(Math.ceil((shift * 4) / 3), Math.floor(((shift + text.length) * 4) / 3));

/** What is searched for as it is. */
export const ENCODINGS: Readonly<Record<string, Spell>> = {
  base64: (text) => bytes(text).toString('base64'),
  base64url: (text) => bytes(text).toString('base64url'),
  ...Object.fromEntries(
    [0, 1, 2].flatMap((shift) =>
      (['base64', 'base64url'] as const).map((it) => [`${it}-${shift}`, inBase64(shift, it)]),
    ),
  ),
  plus: (text) => text.replaceAll(' ', '+'),
  utf16le: (text) => Buffer.from(textOfBytes(text), 'utf16le').toString('latin1'),
  utf16be: (text) => Buffer.from(textOfBytes(text), 'utf16le').swap16().toString('latin1'),
  // UTF-8 in a body that claims a western code page.
  misread: (text) => toByteText((decodeAs(bytes(text), 'latin1') as { value: string }).value),
  latin1: (text) => Buffer.from(textOfBytes(text), 'latin1').toString('latin1'),
};

/** What is undone before the search. The first of each family stands in for a spelling that is not listed. */
export const ESCAPES: Readonly<Record<string, Spell>> = {
  uri: percent(/[^\w.!~*'()-]/g),
  'uri-strict': percent(/[^\w.~-]/g),
  'uri-form': percent(/[^\w.*-]/g),
  'uri-path': percent(/[^\w.!~*'();/?:@&=+$,#-]/g),
  'uri-lower': (text) => percent(/[^\w.!~*'()-]/g)(text).replace(/%../g, (it) => it.toLowerCase()),
  'uri-all': percent(/[^]/g),
  form: (text) => percent(/[^\w.* -]/g)(text).replaceAll(' ', '+'),
  json,
  'json-slash': (text) => json(text).replaceAll('/', '\\/'),
  'json-ascii': (text) => textOfBytes(json(text)).replace(/[^\0-\x7e]/g, uEscape),
  'json-slash-ascii': (text) =>
    textOfBytes(json(text))
      .replace(/[^\0-\x7e]/g, uEscape)
      .replaceAll('/', '\\/'),
  'json-html': (text) => json(text).replace(/[<>&]/g, uEscape),
  'json-all': (text) => textOfBytes(text).replace(/[^]/g, uEscape),
  xml: xml({ ...XML, '"': '&quot;', "'": '&apos;' }),
  'xml-text': xml(XML),
  html: xml({ ...XML, '"': '&quot;', "'": '&#39;' }),
};

/** Nothing, if a spelling is unknown. */
export function spell(byteText: string, spellings: readonly string[]): string | undefined {
  let text = byteText;
  for (const name of spellings) {
    const table = [ENCODINGS, ESCAPES].find((it) => Object.hasOwn(it, name));
    if (!table) return undefined;
    text = table[name]!(text);
  }
  return text;
}

const NAMED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export const ESCAPE_FAMILIES = ['uri', 'form', 'json', 'xml'] as const;
export type EscapeFamily = (typeof ESCAPE_FAMILIES)[number];

/** For each family of escapes: how to find one, and what it stands for. */
const FAMILIES: Readonly<Record<EscapeFamily, { escape: RegExp; undo: Spell }>> = {
  uri: { escape: /%[\da-f]{2}/gi, undo: unescapeBytes },
  form: {
    escape: /%[\da-f]{2}|\+/gi,
    undo: (it) => (it === '+' ? ' ' : unescapeBytes(it)),
  },
  json: {
    escape: /\\u[dD][89abAB][\da-fA-F]{2}\\u[\da-fA-F]{4}|\\u[\da-fA-F]{4}|\\["\\/bfnrt]/g,
    undo: (it) => toByteText(JSON.parse(`"${it}"`) as string),
  },
  xml: {
    escape: /&(?:amp|lt|gt|quot|apos|#\d{1,6}|#x[\da-fA-F]{1,5});/g,
    undo: (it) => NAMED[it.slice(1, -1)] ?? toByteText(String.fromCodePoint(Number(`0${it.slice(2, -1)}`))),
  },
};

/** The text with one family of escapes undone, and for a position in that, the one in the original. */
export function unescaped(
  text: string,
  family: EscapeFamily,
): { text: string; positionOf(at: number): number } | undefined {
  const { escape, undo } = FAMILIES[family];
  const ends = [0];
  const shifts = [0];
  let shift = 0;
  const result = text.replace(escape, (found: string, at: number) => {
    const plain = undo(found);
    ends.push(at - shift + plain.length);
    shift += found.length - plain.length;
    shifts.push(shift);
    return plain;
  });
  if (ends.length === 1) return undefined;
  return { text: result, positionOf: (at) => at + (shifts[lastAtMost(ends, at)] ?? 0) };
}

function lastAtMost(sorted: readonly number[], limit: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((sorted[middle] ?? 0) <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}
