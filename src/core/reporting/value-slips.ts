import type { Condition } from '../matching/condition.js';
import type { Expected } from '../matching/expected.js';
import { mediaTypeOf } from '../../http/request/header-parameters.js';
import { commonPrefixLength } from './similarity.js';

/** Two texts that agree once they are made plain in this way differ by that slip alone. */
const SPELLINGS: { text: string; plain: (text: string) => string }[] = [
  { text: 'letter case differs', plain: (text) => text.toLowerCase() },
  { text: 'white space around it differs', plain: (text) => text.trim() },
  { text: 'line endings differ', plain: (text) => text.replaceAll('\r', '') },
  { text: 'a space is of another kind', plain: (text) => text.replace(/\p{Zs}/gu, ' ') },
  { text: 'Unicode normalisation differs', plain: (text) => text.normalize() },
];

/** The usual slip that keeps a value from matching, if it is one of them. */
export function valueSlip(condition: Condition, expected: Expected, received: unknown): string | undefined {
  const isJSON = condition.kind === 'json';
  const ofType = isJSON ? typeSlip(expected, received) : undefined;
  if (ofType) return ofType;
  if (typeof received === 'bigint' && expected.type === 'literal' && expected.value === Number(received))
    return `a number cannot hold that exactly; give ${received}n`;
  if (expected.type === 'predicate') return 'it returned false';
  if (typeof received !== 'string') return undefined;
  if (expected.type === 'matcher' && !isJSON) return 'a string';
  if (expected.type !== 'literal' || typeof expected.value !== 'string') return undefined;
  return textSlip(condition, expected.value, received);
}

export function isJSONText(value: unknown): boolean {
  return typeof value === 'string' && /^\s*(?:\{\s*["}]|\[\s*[[{"\d\]])/.test(value);
}

function typeSlip(expected: Expected, received: unknown): string | undefined {
  const wanted = typeOfExpected(expected);
  if (!wanted || received === null || wanted === typeOf(received)) return undefined;
  return isJSONText(received) && wanted !== 'a number' ? 'JSON inside a string' : typeOf(received);
}

function textSlip(condition: Condition, wanted: string, received: string): string | undefined {
  // No slip makes a text this much longer, and a huge body should not be copied for each guess.
  if (received.length > wanted.length * 10 + 1000) return undefined;
  const spelling = SPELLINGS.find(({ plain }) => plain(wanted) === plain(received));
  const slip = spelling?.text ?? slipOfPlace(condition, wanted, received);
  if (slip) return slip;
  const isGarbled = received.includes('\ufffd') && !wanted.includes('\ufffd');
  return isGarbled ? 'not UTF-8, and no other charset is declared' : lookalikeSlip(wanted, received);
}

/** A dash, a quote or a letter of another script may look just like the one that was expected. */
function lookalikeSlip(wanted: string, received: string): string | undefined {
  const at = commonPrefixLength(wanted, received);
  const codes = [wanted, received].map((text) => text.codePointAt(at) ?? 0);
  const mayLookAlike = wanted.length === received.length && codes.some((code) => code > 0x7f);
  if (!mayLookAlike || codes.some((code) => code >= 0xdc00 && code <= 0xdfff)) return undefined;
  const [expected, sent] = codes.map((code) => `U+${code.toString(16).toUpperCase().padStart(4, '0')}`);
  return `character ${at + 1} is ${sent}, not ${expected}`;
}

function slipOfPlace({ kind, subject }: Condition, wanted: string, received: string): string | undefined {
  if (subject === 'content-type' && mediaTypeOf(wanted) === mediaTypeOf(received)) {
    const pattern = mediaTypeOf(wanted).replace(/[/+.]/g, '\\$&');
    return `a charset or other parameter after the type differs; to allow any, match /^${pattern}/`;
  }
  if (kind === 'query' || kind === 'form') return encodingSlip(wanted, received);
  const areJSON = kind === 'body' && isJSONText(wanted) && isJSONText(received);
  return areJSON ? 'to compare JSON by value, use withJSONBody' : undefined;
}

function encodingSlip(wanted: string, received: string): string | undefined {
  if (wanted.replaceAll('+', ' ') === received) return 'a + that is not encoded as %2B is a space';
  if (wanted.includes('%') && wanted === encodeSafely(received)) return 'give the value decoded';
  if (received.includes('%') && received === encodeSafely(wanted)) return 'it was percent-encoded twice';
  return undefined;
}

function encodeSafely(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString());
}

function typeOfExpected(expected: Expected): string | undefined {
  if (expected.type === 'literal') return typeOf(expected.value);
  if (expected.type === 'regexp') return 'a string';
  return expected.type === 'array' || expected.type === 'object' ? `an ${expected.type}` : undefined;
}

function typeOf(value: unknown): string {
  if (value === null) return 'null';
  if (typeof value === 'object') return Array.isArray(value) ? 'an array' : 'an object';
  return typeof value === 'bigint' ? 'a number' : `a ${typeof value}`;
}
