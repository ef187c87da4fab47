const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/i;
/** What may have a random part, and still only names something: a URL, a path, an address or a file. */
const NAMES_SOMETHING =
  /^[a-z][a-z\d+.-]*:\/\/|^\/[\w.-]+\/[\w./-]*[-_.][\w./-]*$|^[\w.+-]+@[\w.-]+$|\.[a-z][a-z\d]{1,3}$/;
const PIECE = /[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g;
/** As a reference of an order or a payment is written. Hexadecimal digits are no word. */
const WORD_AND_NUMBER = /^(?=[a-z]*[g-z])(?=[a-z]*[aeiou])[a-z]{3,10}\d{1,19}$/i;
const MAX_LOOKED_AT = 2000;
export const MIN_RANDOM_LENGTH = 16;

/** Whether a value is long and random enough to be a credential by its looks alone. */
export function looksRandom(value: string): boolean {
  const text = value.replace(/^(?:Bearer|Basic) /i, '').slice(0, MAX_LOOKED_AT);
  if (text.length < MIN_RANDOM_LENGTH || /[^!-~]|["<>{}()]/.test(text) || NAMES_SOMETHING.test(text))
    return false;
  if (UUID.test(text)) return true;
  const runs = text.match(/[A-Za-z\d]+/g) ?? [];
  const noise = runs.filter((run) => !isPlain(run)).join('').length;
  return noise >= 16 || (noise >= 12 && noise >= runs.join('').length * 0.75);
}

export function isUUID(value: string): boolean {
  return UUID.exec(value)?.[0] === value;
}

/** Whether a value is blanked out, as `key-xxxxxxxxxxxxxxxx` and the UUID of zeros are, with too little left for a key. */
export function isBlankedOut(value: string): boolean {
  const rest = value.replace(/([x0*])(?:-?\1){11,999}/gi, '');
  return rest !== value && !/[A-Za-z\d]{8}/.test(rest) && !looksRandom(rest);
}

/** Whether a value mixes letters with digits, or cases, as a password does and a word does not. */
export function looksLikePassword(value: string): boolean {
  if (value.length < 6 || /\s/.test(value) || NAMES_SOMETHING.test(value)) return looksRandom(value);
  const mixesDigits = /\d/.test(value) && /[A-Za-z]{2}/.test(value);
  const mixesCase = value.length >= 10 && /[a-z][A-Z]/.test(value);
  return mixesDigits || mixesCase || looksRandom(value);
}

/** For what is known to be a secret: whether it is unlikely to stand anywhere else by chance. */
export function isDistinctive(value: string): boolean {
  if (isBlankedOut(value)) return false;
  const isLong = value.length >= (/^[a-z]+$/i.test(value) ? 16 : 12);
  return looksLikePassword(value) || (isLong && !NAMES_SOMETHING.test(value));
}

/** Whether a value looks like a key under any name. A hash, a UUID and a long run of encoded data do not. */
export function looksLikeKey(value: string): boolean {
  return (
    value.length >= 24 &&
    value.length <= 128 &&
    !UUID.test(value) &&
    /^(?=.*[A-Z])(?=.*[a-z])(?=.*\d)[\w+/.-]+={0,2}$/.test(value) &&
    looksRandom(value)
  );
}

/** A number, or words with at most one number among them, such as `getUserById` or `sha256`. */
function isPlain(run: string): boolean {
  if (/^\d+$/.test(run)) return run.length < 20;
  const pieces = run.match(PIECE) ?? [];
  const letters = pieces.filter((piece) => !/^\d/.test(piece));
  if (pieces.length - letters.length > 1) return false;
  if (run.length <= 3 || WORD_AND_NUMBER.test(run)) return true;
  const inWords = letters.filter(isWordLike).join('').length;
  return (
    inWords >= run.length * 0.5 && inWords >= letters.join('').length * 0.7 && run.length / pieces.length >= 3
  );
}

function isWordLike(piece: string): boolean {
  if (/[^aeiouy]{6}/i.test(piece)) return false;
  const vowels = piece.replace(/[^aeiouy]/gi, '').length;
  // Several words run together.
  if (piece.length > 24) return vowels >= piece.length / 3 && !/[^aeiouy]{5}|^[a-f]+$/i.test(piece);
  return piece.length <= 5 ? piece.length >= 2 : vowels >= piece.length / 6;
}
