import type { RequestRecord } from './request-record.js';
import type { Fields } from './url-encoded.js';

export function readCookies(request: RequestRecord): Fields {
  return request
    .headerValues('cookie')
    .flatMap((line) => line.split(';'))
    .filter((cookie) => cookie.trim() !== '')
    .map((cookie) => {
      const [name = '', ...value] = cookie.split('=');
      return [trim(name), trim(value.join('='))];
    });
}

// `String.trim` would take byte A0 off the end of a UTF-8 character.
function trim(text: string): string {
  return text.slice(text.search(/[^ \t]|$/), text.search(/(?<![ \t])[ \t]*$/));
}

/** A cookie's value without the quotes that Java and Python put around it. */
export function unquoteCookie(value: string): string {
  return value.replace(/^"(.*)"$/, '$1');
}
