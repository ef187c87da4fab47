const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** Whether two texts are the same number, compared by their digits so that nothing is rounded. */
export function sameDecimal(a: string, b: string): boolean {
  const normal = normalise(a);
  return normal !== undefined && normal === normalise(b);
}

function normalise(text: string): string | undefined {
  const [, sign, whole, fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const digits = whole + fraction;
  const start = digits.search(/[1-9]/);
  if (start < 0) return '0';
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return `${sign === '-' ? '-' : ''}${digits.slice(start, end)}e${whole.length - start + Number(exponent)}`;
}

/** A number as XPath's `string()` writes it. */
export function withoutExponent(value: number): string {
  const [, sign, first, rest = '', exponent] = /^(-?)(\d)(?:\.(\d+))?e(.*)$/.exec(String(value)) ?? [];
  if (exponent === undefined) return String(value);
  const digits = first! + rest;
  const shift = Number(exponent);
  return sign! + (shift < 0 ? `0.${'0'.repeat(-shift - 1)}${digits}` : digits.padEnd(shift + 1, '0'));
}
