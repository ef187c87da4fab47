import { addTo } from '../../platform/kinds.js';
import type { Fields } from '../../http/request/url-encoded.js';

// Stripe, Rails and axios write nested data as `a[b][0]=…`. What lies under a name is here a list of fields whose
// names are the rest: `[b][0]`, or `''` for the values of the name itself.

/** What lies under a name, or under a key in brackets. */
export function under<Value>(fields: Fields<Value>, prefix: string): Fields<Value> {
  return fields
    .filter(([name]) => isUnder(name, prefix))
    .map(([name, value]) => [name.slice(prefix.length), value]);
}

/** Whether a name, from the offset `start` on, is the prefix or lies under it. */
export function isUnder(name: string, prefix: string, start = 0): boolean {
  const end = start + prefix.length;
  return name.startsWith(prefix, start) && (name.length === end || name[end] === '[');
}

/**
 * The items of a list that is written as `a=`, `a[]=` or `a[0]=`, and the fields that are none of these. Of a list with
 * more than `limit` items, only some of the first are given, but all are counted.
 */
export function itemsIn<Value>(
  fields: Iterable<Fields<Value>[number]>,
  limit = Infinity,
): { items: Fields<Value>[]; count: number; others: Fields<Value> } {
  type Item = (readonly [string, Value])[];
  const listed: Item[] = [];
  const others: Item = [];
  const indexed = new Map<number, Item>();
  const indexesLeftOut = new Set<number>();
  let listedCount = 0;
  const keysOfLast = new Set<string>();
  for (const field of fields) {
    const [, index, rest = ''] = /^(?:\[(\d*)\](\[.*)?)?$/s.exec(field[0]) ?? [];
    const inner = [rest, field[1]] as const;
    if (index === undefined && field[0] !== '') others.push(field);
    else if (index) {
      const at = Number(index);
      if (indexed.size < limit || indexed.has(at)) addTo(indexed, at, inner);
      else indexesLeftOut.add(at);
    } else {
      if (startsItem(rest, keysOfLast)) {
        if (++listedCount <= limit) listed.push([]);
        keysOfLast.clear();
      }
      listed[listedCount - 1]?.push(inner);
      keysOfLast.add(rest).add(rest.slice(0, rest.indexOf(']') + 1));
    }
  }
  const inOrder = [...indexed].sort(([a], [b]) => a - b).map(([, item]) => item);
  return { items: [...listed, ...inOrder], count: listedCount + indexed.size + indexesLeftOut.size, others };
}

/** Rack starts the next object of `a[][b]` where a key comes again, unless that key leads into a list. */
function startsItem(key: string, keysOfLast: ReadonlySet<string>): boolean {
  const followsObject = keysOfLast.size > 0 && !keysOfLast.has('');
  if (key === '' || !followsObject) return true;
  return keysOfLast.has(key) && !key.includes('[]');
}
