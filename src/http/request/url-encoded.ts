import { bytesOfEscaped, decodeLeniently } from './percent-encoding.js';
import type { RequestRecord } from './request-record.js';

export type Fields<Value = string> = readonly (readonly [name: string, value: Value])[];

/** Splits `a=1&b=2`. `URLSearchParams` would do, but it knows only UTF-8 and loses other bytes. */
export function parseURLEncoded(byteText: string, decodeBytes?: (bytes: Buffer) => string): Fields {
  const decode = (escaped: string): string => {
    if (!decodeBytes && !/[%+\x80-\xff]/.test(escaped)) return escaped;
    return (decodeBytes ?? decodeLeniently)(bytesOfEscaped(escaped, 'form'));
  };
  const fields: [string, string][] = [];
  for (let start = 0; start < byteText.length;) {
    const ampersand = byteText.indexOf('&', start);
    const field = byteText.slice(start, ampersand < 0 ? undefined : ampersand);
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
