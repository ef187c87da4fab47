import { isIterable, isRecord, show } from './kinds.js';

const TOKEN = /^[!#$%&'*+\-.^_`|~0-9A-Za-z]+$/;

/** The error for an argument of the wrong kind. */
export function wrongArgument(what: string, wanted: string, value: unknown, fix = ''): TypeError {
  return new TypeError(`${what} must be ${wanted}, but it is ${show(value)}.${fix && ` ${fix}`}`);
}

export function requireString(what: string, value: unknown): string {
  if (typeof value !== 'string') throw wrongArgument(what, 'a string', value);
  return value;
}

export function requireFunction<T>(what: string, value: T): T {
  if (typeof value !== 'function') throw wrongArgument(what, 'a function', value);
  return value;
}

export function requireInteger(what: string, value: unknown, min: number, max?: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= (max ?? Infinity)) {
    return value;
  }
  const range = max === undefined ? `of at least ${min}` : `from ${min} to ${max}`;
  throw wrongArgument(what, `a whole number ${range}`, value);
}

export function requireDuration(what: string, value: unknown): number {
  if (typeof value === 'number' && Number.isFinite(value) && value >= 0) return value;
  throw wrongArgument(what, 'a finite number of milliseconds, 0 or more', value);
}

export function requireOneOf<T extends string>(what: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw wrongArgument(what, `one of ${choices.map((choice) => `'${choice}'`).join(', ')}`, value);
}

/** Whether it is a token of HTTP, as the name of a header or of a subprotocol must be. */
export function isToken(value: unknown): value is string {
  return typeof value === 'string' && TOKEN.test(value);
}

export function requireHeaderName(call: string, name: unknown): string {
  if (isToken(name)) return name;
  throw wrongArgument(`${call}: the name`, 'a header name, with no space or colon', name);
}

/** Checks that an options object has no key but the known ones. */
export function requireOptions<Key extends string>(
  what: string,
  value: unknown,
  known: readonly Key[],
): Partial<Record<Key, unknown>> {
  if (!isRecord(value)) throw wrongArgument(what, `an object with any of ${known.join(', ')}`, value);
  for (const key of Object.keys(value)) {
    if (!known.includes(key as Key)) {
      throw new TypeError(`${what}: unknown option ${show(key)}. The options are ${known.join(', ')}.`);
    }
  }
  return value as Partial<Record<Key, unknown>>;
}

/** The entries of an object, or of `Headers`, `URLSearchParams`, a `Map` or a list of pairs. */
export function requireEntries(what: string, value: unknown): (readonly [unknown, unknown])[] {
  if (isRecord(value) && !isIterable(value)) return Object.entries(value);
  const entries = isIterable(value) ? [...value] : undefined;
  if (entries?.every((entry) => Array.isArray(entry) && entry.length === 2)) {
    return entries as [unknown, unknown][];
  }
  throw wrongArgument(what, 'an object or a list of [name, value] pairs', value);
}

/** Refuses an argument that a call does not take, and that would otherwise be a check silently dropped. */
export function refuseExtra(call: string, extra: readonly unknown[], fix = 'Leave it out.'): void {
  if (extra.length > 0) throw new TypeError(`${call} does not take the argument ${show(extra[0])}. ${fix}`);
}

/** As `refuseExtra`, for a method that may itself be a hook, and is then handed the runner's context. */
export function refuseExtraInHook(call: string, extra: readonly unknown[]): void {
  const isContext = (value: unknown): boolean =>
    ['task', 'tasks', 'diagnostic', 'signal'].some((key) => key in Object(value));
  if (!extra.some(isContext)) refuseExtra(call, extra);
}
