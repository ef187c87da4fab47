import { wrongArgument } from '../../platform/arguments.js';
import { isThenable, tagOf } from '../../platform/kinds.js';

/** `JSON.stringify`, except that a bigint keeps its digits and nothing turns silently into `{}`. */
export function writeJSON(what: string, value: unknown): string {
  let marker: string | undefined;
  const text = JSON.stringify(value, (key, item: unknown) => {
    if (typeof item === 'bigint')
      return `${(marker ??= `bigint${Math.random().toString(36).slice(2)}:`)}${item}`;
    if (typeof item !== 'object' || item === null) return item;
    const where = key === '' ? what : `${what} at "${key}"`;
    if (isThenable(item)) throw wrongArgument(where, 'data', item, 'Await it first.');
    if (['Map', 'Set', 'RegExp'].includes(tagOf(item)))
      throw wrongArgument(where, 'data that JSON can hold', item);
    return item;
  }) as string | undefined;
  if (text === undefined) {
    const fix = typeof value === 'function' ? 'To compute a response, use toRespondWith.' : '';
    throw wrongArgument(what, 'data that JSON can hold', value, fix);
  }
  return marker === undefined ? text : text.replace(new RegExp(`"${marker}(-?\\d+)"`, 'g'), '$1');
}
