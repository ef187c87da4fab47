import { type Field, nameIndex, nameOf, siblingsOf } from '../fields/field.js';
import { wordsOf } from './names.js';
import { isUUID } from './randomness.js';

// Many APIs say `key` where others say `id`.

const OF_CREDENTIALS = /key|token|secret|cred|auth|licen[cs]e|session/i;
/** A key that is handed out comes with little beside it, and a record has many members. */
const MIN_MEMBERS_OF_RECORD = 5;
/** A small number that ends a short word, as in `-3` and `_ref12`. */
const COUNTER = /(?<=[^A-Za-z\d][A-Za-z]{0,4})\d{1,4}(?![A-Za-z\d])/g;

/**
 * Whether a UUID identifies a record or refers to one. That is so in an object with a `key` and no `id`, unless the names
 * above it, or the paths of the requests, speak of credentials.
 */
export function isKeyOfRecord(field: Field, value: string, paths: string): boolean {
  if (!isUUID(value) || wordsOf(nameOf(field)).at(-1) !== 'key') return false;
  const members = siblingsOf(field);
  const { key } = members;
  const isKeyed = !('id' in members) && (typeof key === 'number' || (typeof key === 'string' && isUUID(key)));
  const above = field.path.slice(0, nameIndex(field.path)).join();
  return (
    isKeyed && Object.keys(members).length >= MIN_MEMBERS_OF_RECORD && !OF_CREDENTIALS.test(above + paths)
  );
}

/** Whether an item's `key` differs from that of the item before or after it only in its counters. */
export function isNumberedKey(field: Field, value: string): boolean {
  const [index, name] = field.path.slice(-2);
  if (name !== 'key' || typeof index !== 'number') return false;
  const list = field.membersAt?.(field.path.length - 2) ?? {};
  return [list[index - 1], list[index + 1]].some((item) => {
    const other = (item as { key?: unknown } | null | undefined)?.key;
    return (
      typeof other === 'string' &&
      other !== value &&
      other.replace(COUNTER, '') === value.replace(COUNTER, '')
    );
  });
}
