import { clip } from './clip.js';

// These checks avoid `instanceof`, which fails for values from another realm, as under Jest.

/** The built-in tag of a value: `'RegExp'`, `'Date'`, `'Object'` and so on. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isRegExp(value: unknown): value is RegExp {
  return typeof value === 'object' && tagOf(value) === 'RegExp';
}

export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && tagOf(value) === 'Uint8Array';
}

export function isScalar(value: unknown): value is string | number | bigint | boolean {
  return ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
}

/** The text of a `URL`; any other value as it is. */
export function unwrapURL(value: unknown): unknown {
  return tagOf(value) === 'URL' ? (value as URL).href : value;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

/** Whether a value is an object or an array, whose members can be looked up by key or index. */
export function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

/** An object that holds only named data: no array, `Map`, `Date` or the like. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && tagOf(value) === 'Object';
}

/** Sets an own property, even one named `__proto__`. */
export function setOwn<T>(object: Record<string, T>, key: string, value: T): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Adds an item to the list under a key, which is made if there is none. */
export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  if (typeof message === 'string') return message;
  return typeof error === 'string' ? error : show(error);
}

/** A short text for any value, for use in an error message. */
export function show(value: unknown): string {
  const options = { depth: 1, breakLength: Infinity, maxArrayLength: 5, maxStringLength: 200 };
  return clip(process.getBuiltinModule('node:util').inspect(value, options), 240);
}

export function ignore(): void {}
