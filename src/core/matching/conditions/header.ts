import { refuseExtra, requireEntries, requireHeaderName } from '../../../platform/arguments.js';
import { asUTF8 } from '../../../http/request/percent-encoding.js';
import type { Condition } from '../condition.js';
import { expectText, literal } from '../expected.js';
import { namedValue, type Source } from '../named-values.js';

export const HEADERS: Source = {
  kind: 'header',
  readsBody: false,
  fields({ headerLines }) {
    const fields: [string, string][] = [];
    for (let i = 0; i < headerLines.length; i += 2)
      fields.push([headerLines[i]!.toLowerCase(), headerLines[i + 1]!]);
    return { value: fields };
  },
  // Node reads a header as Latin-1, which is what fetch sends; curl and Go send UTF-8.
  readings(lines) {
    const texts = lines.length > 1 ? [...lines, lines.join(', ')] : lines;
    return texts.flatMap((text) => {
      const utf8 = asUTF8(text) ?? text;
      return utf8 === text ? text : [utf8, text];
    });
  },
};

export function header(name: unknown, given: readonly unknown[]): Condition {
  const subject = requireHeaderName('withHeader', name).toLowerCase();
  const what = `withHeader('${subject}'): the value`;
  const fix = "Join several values with ', ', which matches whether they are sent on one line or on many.";
  refuseExtra('withHeader', given.slice(1), fix);
  const expected = expectText(what, given, fix);
  if (expected.type !== 'literal' || typeof expected.value !== 'string')
    return namedValue(HEADERS, subject, expected);
  if (/[\r\n]/.test(expected.value))
    throw new TypeError(`${what} has a line break, which no header can hold.`);
  // Space around a value is no part of it, and never arrives.
  return namedValue(HEADERS, subject, literal(expected.value.replace(/^[ \t]+|[ \t]+$/g, '')));
}

export function headers(values: unknown): Condition[] {
  return requireEntries('withHeaders: the argument', values).map(([name, value]) => header(name, [value]));
}

export function noHeader(name: unknown, extra: readonly unknown[]): Condition {
  refuseExtra('withoutHeader', extra, 'To rule out one value, give withHeader a predicate.');
  return namedValue(HEADERS, requireHeaderName('withoutHeader', name).toLowerCase());
}
