import { unquoteCookie } from '../../../http/request/cookies.js';
import { percentDecode } from '../../../http/request/percent-encoding.js';
import { textOfBytes } from '../secrets/spellings.js';
import type { Field } from './field.js';

/** A field for each cookie, with the header's name and the cookie's as its path; or one for the header's value. */
export function fieldsOfHeader(name: string, line: string): Field[] {
  const scope = { text: line };
  if (!/^(?:set-)?cookie$/i.test(name)) {
    const scheme = /authorization$/i.test(name) ? (/^[\w-]{1,20} +(?=\S)/.exec(line)?.[0] ?? '') : '';
    const text = line.slice(scheme.length);
    const locate: Field['locate'] = () => ({ start: scheme.length, end: line.length });
    return [{ scope, place: 'headers', path: [name], value: textOfBytes(text), locate }];
  }
  const pairs = line.matchAll(/^cookie$/i.test(name) ? /([^;=]*)=([^;]+)/g : /^([^;=]*)=([^;]+)/g);
  return Array.from(pairs, ({ 0: pair, 1: cookie = '', 2: written = '', index }) => ({
    scope,
    place: 'headers',
    path: [name, cookie.trim()],
    value: percentDecode(unquoteCookie(written)),
    locate: () => ({ start: index + cookie.length + 1, end: index + pair.length }),
  }));
}
