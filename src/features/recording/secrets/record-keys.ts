import { type Field, nameIndex, nameOf, siblingsOf } from '../fields/field.js';
import { wordsOf } from './names.js';
import { isUUID } from './randomness.js';

// Many APIs say `key` where others say `id`.

const OF_CREDENTIALS = /key|token|secret|cred|auth|licen[cs]e|session/i;
/** A key that is handed out comes with little beside it, and a record has many members. */
const MIN_MEMBERS_OF_RECORD = 5;
/** A short word and a small number at the end, as in `_ref12`. Hardly one random key in 300 ends so. */
const COUNTER = /[_.|-](?:[a-z]{2,4}|[A-Z]{2,4})\d{1,3}$/;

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

/** Whether a `key` numbers one of a series of things, such as the references of a paper. */
export function isNumberedKey(field: Field, value: string): boolean {
  return nameOf(field) === 'key' && COUNTER.test(value);
}
