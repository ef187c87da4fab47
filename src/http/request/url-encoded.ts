import { inSlices, percentDecode } from './percent-encoding.js';
import type { RequestRecord } from './request-record.js';

export type Fields<Value = string> = readonly (readonly [name: string, value: Value])[];

/** Splits `a=1&b=2`. `URLSearchParams` would do, but it knows only UTF-8 and loses other bytes. */
export function parseURLEncoded(byteText: string, decode = percentDecode): Fields {
  const fields: [string, string][] = [];
  const spaced = byteText.includes('+') ? inSlices(byteText, (slice) => slice.replace(/\+/g, ' ')) : byteText;
  for (let start = 0; start < spaced.length;) {
    const ampersand = spaced.indexOf('&', start);
    const field = spaced.slice(start, ampersand < 0 ? undefined : ampersand);
    start += field.length + 1;
    if (field === '') continue;
    const at = field.indexOf('=');
    fields.push(at < 0 ? [decode(field), ''] : [decode(field.slice(0, at)), decode(field.slice(at + 1))]);
  }
  return fields;
}

export function readQuery(request: RequestRecord): Fields {
  return parseURLEncoded(request.search.slice(1));
}

export function valuesNamed<Value>(fields: Fields<Value>, name: string): Value[] {
  const values: Value[] = [];
  for (const field of fields) if (field[0] === name) values.push(field[1]);
  return values;
}
