const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** The number `0.digits` times ten to the power of `point`. The digits have no zero at either end. */
interface Decimal {
  readonly sign: '' | '-';
  readonly digits: string;
  readonly point: number;
}

/** Whether two texts are the same number, compared by their digits so that nothing is rounded. */
export function sameDecimal(a: string, b: string): boolean {
  const first = parseDecimal(a);
  const second = parseDecimal(b);
  if (!first || !second) return false;
  return first.sign === second.sign && first.digits === second.digits && first.point === second.point;
}

/** The whole number that a text spells in any way, if it is one. */
export function wholeNumberOf(text: string): bigint | undefined {
  const decimal = parseDecimal(text);
  if (!decimal || decimal.digits.length > decimal.point) return undefined;
  return BigInt(decimal.sign + decimal.digits.padEnd(decimal.point, '0'));
}

function parseDecimal(text: string): Decimal | undefined {
  const [, sign, whole, fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const digits = whole + fraction;
  const start = digits.search(/[1-9]/);
  if (start < 0) return { sign: '', digits: '', point: 0 };
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return {
    sign: sign === '-' ? '-' : '',
    digits: digits.slice(start, end),
    point: whole.length - start + Number(exponent),
  };
}

/** A number as XPath's `string()` writes it. */
export function withoutExponent(value: number): string {
  const [, sign, first, rest = '', exponent] = /^(-?)(\d)(?:\.(\d+))?e(.*)$/.exec(String(value)) ?? [];
  if (exponent === undefined) return String(value);
  const digits = first! + rest;
  const shift = Number(exponent);
  return sign! + (shift < 0 ? `0.${'0'.repeat(-shift - 1)}${digits}` : digits.padEnd(shift + 1, '0'));
}
