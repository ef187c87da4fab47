import { messageOf, setOwn } from '../platform/kinds.js';
import { load } from '../platform/load.js';
import type { Reading, RequestRecord } from './request-record.js';
import { MAX_DEPTH, readText, TOO_DEEP } from './text-body.js';

export interface JSONDocument {
  /** With a `bigint` for each integer that a `number` cannot hold. */
  readonly root: unknown;
  readonly hasBigIntegers: boolean;
}

const SAFE_DIGITS = 15;
/** Reading and printing a bigint takes more than linear time. */
const MAX_DIGITS = 10_000;

export function readJSON(request: RequestRecord): Reading<JSONDocument> {
  const text = readText(request);
  if (text.cause !== undefined) return text;
  if (text.value === '') return { cause: 'the body is empty' };
  const { tooDeep, mostDigits } = survey(text.value);
  if (tooDeep) return { cause: TOO_DEEP };
  if (mostDigits > MAX_DIGITS) return { cause: 'the body has an integer of more than 10,000 digits' };
  try {
    return {
      value:
        mostDigits > SAFE_DIGITS
          ? parseExactly(text.value)
          : { root: JSON.parse(text.value), hasBigIntegers: false },
    };
  } catch (error) {
    return { cause: `the body is not valid JSON (${messageOf(error)})` };
  }
}

/** A deep copy, so that what a user's code does with a value cannot change what later checks see. */
export function copyJSON(value: unknown, convertBig?: (big: bigint) => unknown): unknown {
  if (typeof value === 'bigint' && convertBig) return convertBig(value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return Array.from(value, (item) => copyJSON(item, convertBig));
  const copy: Record<string, unknown> = {};
  for (const [key, item] of Object.entries(value)) setOwn(copy, key, copyJSON(item, convertBig));
  return copy;
}

/** Finds out, before any parser runs, whether the text is too deep and whether `JSON.parse` could round. */
function survey(text: string): { tooDeep: boolean; mostDigits: number } {
  let depth = 0;
  let digits = 0;
  let inFraction = false;
  let mostDigits = 0;
  for (let i = 0; i < text.length && depth <= MAX_DEPTH; i++) {
    const character = text[i]!;
    if (character >= '0' && character <= '9') {
      if (++digits > mostDigits && !inFraction) mostDigits = digits;
      continue;
    }
    digits = 0;
    inFraction = character === '.';
    if (character === '"') {
      for (i++; i < text.length && text[i] !== '"'; i++) if (text[i] === '\\') i++;
    } else if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
  }
  return { tooDeep: depth > MAX_DEPTH, mostDigits };
}

function parseExactly(text: string): JSONDocument {
  let hasBigIntegers = false;
  const root = load('lossless-json').parse(text, null, {
    parseNumber(digits) {
      const number = Number(digits);
      if (Number.isSafeInteger(number) || !/^-?\d+$/.test(digits)) return number;
      hasBigIntegers = true;
      return BigInt(digits);
    },
    onDuplicateKey: ({ newValue }) => newValue,
  });
  return { root, hasBigIntegers };
}
