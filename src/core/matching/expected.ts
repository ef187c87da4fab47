import { wrongArgument } from '../../platform/arguments.js';
import { isBytes, isRecord, isRegExp, isScalar, tagOf } from '../../platform/kinds.js';
import type { AsymmetricMatcher, StandardSchema } from './values.js';

export type Scalar = string | number | bigint | boolean | null;

/** A declared value: checked, copied and sorted by kind. */
export type Expected =
  | { readonly type: 'present' }
  | { readonly type: 'literal'; readonly value: Scalar }
  | { readonly type: 'bytes'; readonly bytes: Buffer }
  | { readonly type: 'regexp'; readonly regexp: RegExp }
  | { readonly type: 'predicate'; readonly test: (value: unknown) => unknown }
  | { readonly type: 'matcher'; readonly matcher: AsymmetricMatcher }
  | { readonly type: 'schema'; readonly schema: StandardSchema }
  | { readonly type: 'array'; readonly items: readonly Expected[]; readonly anyOrder?: boolean }
  | { readonly type: 'object'; readonly entries: ReadonlyMap<string, Expected> };

export const ANY_ORDER = Symbol.for('webmocks.anyOrder');

/** The items of an array, or of `anyOrder(…)`. */
export function listOf(value: unknown): { items: unknown[]; anyOrder: boolean } | undefined {
  if (Array.isArray(value)) return { items: Array.from(value), anyOrder: false };
  const items = (value as { [ANY_ORDER]?: unknown[] } | null | undefined)?.[ANY_ORDER];
  return items && { items, anyOrder: true };
}

export const PRESENT: Expected = { type: 'present' };

export function literal(value: Scalar): Expected {
  return { type: 'literal', value };
}

/** An optional value to match text with. `given` holds it, so that an explicit `undefined` is noticed. */
export function expectText(what: string, given: readonly unknown[], fix = ''): Expected {
  const [value] = given;
  if (given.length === 0 || value === '*') return PRESENT;
  const expected = expectLeaf(what, value);
  if (expected) return expected;
  const wanted = 'a string, number, bigint, boolean, RegExp, predicate, asymmetric matcher or schema';
  throw wrongArgument(what, wanted, value, value === undefined ? 'Check where that value comes from.' : fix);
}

export function expectTextOrBytes(what: string, value: unknown, fix = ''): Expected {
  return isBytes(value) ? { type: 'bytes', bytes: Buffer.from(value) } : expectText(what, [value], fix);
}

export function expectJSON(what: string, value: unknown, at = '', parents: unknown[] = []): Expected {
  const where = at === '' ? what : `${what} at ${at}`;
  const leaf = value === null ? literal(null) : expectLeaf(where, value);
  if (leaf) return leaf;
  if (parents.includes(value)) throw new TypeError(`${where} contains itself, which JSON cannot.`);

  const inside = [...parents, value];
  const { toJSON } = (value ?? {}) as { toJSON?: unknown };
  if (tagOf(value) === 'Date' && Number.isNaN(Number(value)))
    throw wrongArgument(where, 'a valid date', value);
  if (typeof toJSON === 'function') return expectJSON(what, toJSON.call(value), at, inside);
  const list = listOf(value);
  if (list)
    return {
      ...list,
      type: 'array',
      items: list.items.map((item, i) => expectJSON(what, item, stepInto(at, i), inside)),
    };
  if (isRecord(value)) {
    const entries = new Map<string, Expected>();
    for (const [key, item] of Object.entries(value))
      entries.set(key, expectJSON(what, item, stepInto(at, key), inside));
    return { type: 'object', entries };
  }
  const fix = value === undefined ? 'JSON has no undefined: leave it out, or use null.' : '';
  throw wrongArgument(where, 'a JSON value or a matcher', value, fix);
}

/** Whether a value is something that tests other values, rather than data. */
export function isMatcher(value: unknown): boolean {
  return isSchema(value) || isAsymmetric(value);
}

export function hasPredicate(expected: Expected): boolean {
  if (expected.type === 'array') return expected.items.some(hasPredicate);
  if (expected.type === 'object') return [...expected.entries.values()].some(hasPredicate);
  return expected.type === 'predicate';
}

/** A plain JSON path, one step longer. */
export function stepInto(path: string, step: string | number): string {
  if (typeof step === 'number') return `${path}[${step}]`;
  if (!/^[\p{L}_@][\p{L}\d_@$-]*$/u.test(step)) return `${path}[${JSON.stringify(step)}]`;
  return path === '' ? step : `${path}.${step}`;
}

function expectLeaf(what: string, value: unknown): Expected | undefined {
  if (typeof value === 'number' && !Number.isFinite(value))
    throw wrongArgument(what, 'a finite number', value);
  if (isScalar(value)) return literal(value);
  if (listOf(value)) return undefined;
  if (isRegExp(value)) return { type: 'regexp', regexp: new RegExp(value.source, value.flags) };
  // Schemas are told apart before functions, because some libraries' schemas are callable.
  if (isSchema(value)) return { type: 'schema', schema: value };
  if (isAsymmetric(value)) return { type: 'matcher', matcher: value };
  if (typeof value === 'function') return { type: 'predicate', test: value as (value: unknown) => unknown };
  return undefined;
}

function isSchema(value: unknown): value is StandardSchema {
  return typeof (value as Partial<StandardSchema> | null | undefined)?.['~standard']?.validate === 'function';
}

function isAsymmetric(value: unknown): value is AsymmetricMatcher {
  return typeof (value as Partial<AsymmetricMatcher> | null | undefined)?.asymmetricMatch === 'function';
}
