import { refuseExtra, requireString } from '../../../platform/arguments.js';
import { readCookies, unquoteCookie } from '../../../http/request/cookies.js';
import { percentDecode } from '../../../http/request/percent-encoding.js';
import type { Condition } from '../condition.js';
import { expectText } from '../expected.js';
import { namedValue, type Source } from '../named-values.js';

const COOKIES: Source = {
  kind: 'cookie',
  readsBody: false,
  fields: (request) => ({ value: request.read(readCookies) }),
  // No standard says how a cookie is escaped: Node's libraries percent-encode, Java's and Python's quote.
  readings: (values) =>
    values.flatMap((value) => {
      const unquoted = unquoteCookie(value);
      return [...new Set([value, unquoted, percentDecode(unquoted)])];
    }),
};

export function cookie(name: unknown, given: readonly unknown[]): Condition {
  const subject = declareName('withCookie', name);
  refuseExtra('withCookie', given.slice(1), 'A request has only the name and value of a cookie.');
  return namedValue(COOKIES, subject, expectText(`withCookie('${subject}'): the value`, given));
}

export function noCookie(name: unknown, extra: readonly unknown[]): Condition {
  refuseExtra('withoutCookie', extra, 'To rule out one value, give withCookie a predicate.');
  return namedValue(COOKIES, declareName('withoutCookie', name));
}

function declareName(call: string, name: unknown): string {
  const subject = requireString(`${call}: the name`, name);
  if (!/[=;]|^\s|\s$/.test(subject)) return subject;
  throw new TypeError(`${call}: no cookie can be named '${subject}'. Pass the name and the value apart.`);
}
