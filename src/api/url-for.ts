import { requireEntries, requireString, wrongArgument } from '../platform/arguments.js';
import { isScalar } from '../platform/kinds.js';
import { escapeByte, toByteText } from '../http/request/percent-encoding.js';

export type QueryValue = string | number | bigint | boolean;

/** Escapes only what a URL cannot hold, so that a path that is encoded already stays as it is. */
export function buildURL(baseURL: string, path: unknown, query: unknown = {}): string {
  const text = requireString('urlFor: the path', path);
  if (/^[a-z][a-z\d+.-]*:\/\//i.test(text))
    throw wrongArgument('urlFor: the path', 'a path, not a full URL', text);
  const target = toByteText(text).replace(/[^!-~]|["<>\\`]/g, escapeByte);

  const pairs = new URLSearchParams();
  for (const [name, values] of requireEntries('urlFor: the query', query)) {
    for (const value of [values].flat()) {
      if (!isScalar(value)) {
        throw wrongArgument(
          `urlFor: the value of '${String(name)}'`,
          'a string, number or boolean, or an array of them',
          value,
        );
      }
      pairs.append(String(name), String(value));
    }
  }
  const search = pairs.toString();
  const url = `${baseURL}${target.startsWith('/') ? '' : '/'}${target}`;
  return search === ''
    ? url
    : url.replace(/#|$/, (end) => `${target.includes('?') ? '&' : '?'}${search}${end}`);
}
