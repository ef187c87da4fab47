import type { Span } from '../fields/field.js';

/** An escape such as `%20` or `\n` ends in a letter or a digit too. */
const ENDS_BEFORE_A_WORD = /(?:^|[^A-Za-z\d]|%(?:25)?[\dA-Fa-f]{2}|\\[nrt]|\\u00\w\w)$/;
const AFTER_A_NAME = /^(?:(?:\\*"|%22|&quot;)\s*(?::|%3A)|=(?![=&\s]|$))/;
/** Fewer digits of base64 than this stand in any long text by chance. */
const MIN_ENCODED_LENGTH = 10;

export function startsAWord(text: string, at: number): boolean {
  return ENDS_BEFORE_A_WORD.test(text.slice(Math.max(0, at - 6), at));
}

/** Whether what was found is a whole value or a whole word, and not the name of a field or an element. */
export function standsAlone(
  text: string,
  { start, end, spellings }: Span & { spellings: readonly string[] },
): boolean {
  const isEncoded = /^(?:base64|utf16)/.test(spellings[0] ?? '');
  if (isEncoded && end - start >= MIN_ENCODED_LENGTH) return true;
  const before = text.slice(Math.max(0, start - 2), start);
  const after = text.slice(end, end + 30);
  const isInWord = !startsAWord(text, start) || before.endsWith('_') || /^\w/.test(after);
  const isInNumber =
    /^[\d.]+$/.test(text.slice(start, end)) && (/\d[.:-]$|-$/.test(before) || /^[.:-]\d/.test(after));
  const isName = /<\/?$/.test(before) || AFTER_A_NAME.test(after);
  return !isInWord && !isInNumber && !isName;
}
