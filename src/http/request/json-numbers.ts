import { sameDecimal, wholeNumberOf } from '../../platform/decimal.js';
import { setOwn } from '../../platform/kinds.js';

const SAFE_DIGITS = 15;
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const NUMBER_AT = /[\d.e+-]+/iy;
/** A stand-in is this plus twice the offset of its number in the text. A double holds that exactly. */
const FIRST_STAND_IN = 1e16;

/**
 * Passes over JSON text without parsing it. Calls back with each number that is long or has an exponent, and returns
 * how deep the text nests.
 */
export function scanJSON(
  text: string,
  onNumber: (start: number, end: number, mayBeLarge: boolean) => void,
): number {
  let depth = 0;
  let deepest = 0;
  for (let i = 0; i < text.length; i++) {
    const character = text[i]!;
    if (character === '"') i = closingQuote(text, i);
    else if (character === '[' || character === '{') deepest = Math.max(deepest, ++depth);
    else if (character === ']' || character === '}') depth--;
    else if (character === '-' || isDigit(character)) {
      const point = endOfDigits(text, i + 1);
      const exponent = text[point] === '.' ? endOfDigits(text, point + 1) : point;
      const hasExponent = text[exponent] === 'e' || text[exponent] === 'E';
      const end = hasExponent ? endOfDigits(text, exponent + 2) : exponent;
      if (hasExponent || end - i > SAFE_DIGITS) onNumber(i, end, hasExponent || point - i > SAFE_DIGITS);
      i = end - 1;
    }
  }
  return deepest;
}

function closingQuote(text: string, opening: number): number {
  let at = opening + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at;
}

function isDigit(character: string): boolean {
  return character >= '0' && character <= '9';
}

function endOfDigits(text: string, start: number): number {
  let end = start;
  while (end < text.length && isDigit(text[end]!)) end++;
  return end;
}

/**
 * As `JSON.parse`, but with a bigint for each whole number that a double would change. Every number past the safe
 * integers is replaced in the text by a stand-in, so that Node's own parser still does the work.
 */
export function parseExactly(text: string): { root: unknown; hasBigIntegers: boolean } {
  let hasBigIntegers = false;
  const batches: string[] = [];
  const pieces: string[] = [];
  let copied = 0;
  scanJSON(text, (start, end, mayBeLarge) => {
    const spelling = mayBeLarge ? text.slice(start, end) : '';
    if (!isLarge(Number(spelling)) || !JSON_NUMBER.test(spelling)) return;
    // The spaces keep a stand-in from joining its neighbours, which could make invalid text valid.
    pieces.push(text.slice(copied, start), ` ${FIRST_STAND_IN + 2 * start} `);
    copied = end;
    // A short string takes more memory than its characters do.
    if (pieces.length > 4096) batches.push(pieces.splice(0).join(''));
  });

  function restore(value: unknown): unknown {
    if (typeof value === 'number' && isLarge(value)) {
      NUMBER_AT.lastIndex = (value - FIRST_STAND_IN) / 2;
      const exact = exactValue(NUMBER_AT.exec(text)![0]);
      hasBigIntegers ||= typeof exact === 'bigint';
      return exact;
    }
    if (Array.isArray(value)) for (let i = 0; i < value.length; i++) value[i] = restore(value[i]);
    else if (typeof value === 'object' && value !== null) {
      for (const [key, item] of Object.entries(value))
        setOwn(value as Record<string, unknown>, key, restore(item));
    }
    return value;
  }

  let parsed: unknown;
  try {
    parsed = JSON.parse([...batches.splice(0), ...pieces, text.slice(copied)].join(''));
  } catch (error) {
    // The message should quote the text that was sent.
    JSON.parse(text);
    throw error;
  }
  const root = restore(parsed);
  return { root, hasBigIntegers };
}

export function isLarge(value: number): boolean {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER;
}

function exactValue(spelling: string): number | bigint {
  if (/^-?\d+$/.test(spelling)) return BigInt(spelling);
  const double = Number(spelling);
  if (!Number.isFinite(double)) return double;
  // This is how a client writes a double: with the fewest digits, or with 17 as C does.
  const isDouble =
    sameDecimal(spelling, String(double)) ||
    (Math.abs(double) >= 1e21 && sameDecimal(spelling, double.toPrecision(17)));
  return isDouble ? double : (wholeNumberOf(spelling) ?? double);
}

/** How each number was written that a double cannot hold, by the double that it is read as. */
export function roundedNumbers(text: string): Map<number, string> {
  const spellings = new Map<number, string>();
  scanJSON(text, (start, end) => {
    const spelling = text.slice(start, end);
    const double = Number(spelling);
    if (sameDecimal(spelling, String(double)) || (isLarge(double) && !/[.e]/i.test(spelling))) return;
    const isAmbiguous = (spellings.get(double) ?? spelling) !== spelling;
    spellings.set(double, isAmbiguous ? `about ${double}` : spelling);
  });
  return spellings;
}
