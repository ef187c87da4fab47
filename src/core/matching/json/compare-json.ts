import { accepts, complaintAbout } from '../compare-value.js';
import { HOLDS, MAX_MISMATCHES, type Mismatch, type Mode } from '../condition.js';
import { type Expected, stepInto } from '../expected.js';
import { leftOver, pairUp } from '../unordered.js';

/** Whether an object may have keys that are not expected. */
export type Strictness = 'exact' | 'including';

/** What differs between a JSON value and what is expected of it, with the path of each difference. */
export function compareJSON(
  expected: Expected,
  value: unknown,
  at: string,
  strictness: Strictness,
  mode: Mode,
): readonly Mismatch[] {
  if (expected.type !== 'array' && expected.type !== 'object') {
    if (accepts(expected, value, mode)) return HOLDS;
    return [
      {
        at,
        expected,
        received: [value],
        cause: complaintAbout(expected, value, mode),
      },
    ];
  }
  // A predicate sees its part of a value only if the rest of that value holds.
  const screened = mode === 'decide' ? compareJSON(expected, value, at, strictness, 'screen') : HOLDS;
  if (screened.length > 0) return screened;
  const comparison = new Comparison(at, strictness, mode);
  comparison.compare(expected, value);
  return comparison.mismatches;
}

// Integers too large for a number may share a token; the comparison itself is exact.
function token(keys: string, scalar: unknown): string {
  return `${keys}=${typeof scalar === 'string' ? `"${scalar}` : String(typeof scalar === 'bigint' ? Number(scalar) : scalar)}`;
}

function tokensOf(value: unknown, keys = ''): string[] {
  if (typeof value !== 'object' || value === null) return [token(keys, value)];
  return Object.entries(value).flatMap(([key, item]) =>
    tokensOf(item, Array.isArray(value) ? keys : `${keys}[${key}]`),
  );
}

class Comparison {
  readonly mismatches: Mismatch[] = [];
  readonly #steps: (string | number)[] = [];
  readonly #at: string;
  readonly #strictness: Strictness;
  readonly #mode: Mode;

  constructor(at: string, strictness: Strictness, mode: Mode) {
    this.#at = at;
    this.#strictness = strictness;
    this.#mode = mode;
  }

  compare(expected: Expected, value: unknown): void {
    if (expected.type === 'array' && Array.isArray(value)) {
      if (expected.anyOrder) this.#compareUnordered(expected.items, value);
      else this.#compareItems(expected.items, value);
    } else if (
      expected.type === 'object' &&
      typeof value === 'object' &&
      value !== null &&
      !Array.isArray(value)
    ) {
      this.#compareEntries(expected.entries, value as Record<string, unknown>);
    } else if (!accepts(expected, value, this.#mode)) {
      const cause = complaintAbout(expected, value, this.#mode);
      this.#add(undefined, { expected, received: [value], cause });
    }
  }

  get #done(): boolean {
    return this.mismatches.length >= (this.#mode === 'explain' ? MAX_MISMATCHES : 1);
  }

  #compareItems(items: readonly Expected[], values: unknown[]): void {
    const shared = Math.min(items.length, values.length);
    if (items.length !== values.length) {
      const cause = `the array has ${values.length} ${values.length === 1 ? 'item' : 'items'}, not ${items.length}`;
      this.#add(
        shared,
        shared < items.length ? { expected: items[shared], cause } : { received: [values[shared]], cause },
      );
    }
    for (let i = 0; i < shared && !this.#done; i++) this.#descend(i, items[i]!, values[i]);
  }

  #compareUnordered(items: readonly Expected[], values: unknown[]): void {
    const strictness = this.#strictness;
    const mode = this.#mode;
    if (items.length !== values.length && mode !== 'explain')
      return this.#add(undefined, { received: [values] });
    const fits = (item: Expected, value: unknown): boolean =>
      compareJSON(item, value, '', strictness, mode === 'decide' ? mode : 'screen').length === 0;
    const left = pairUp(items, values, { fits, token, tokensOf }, mode);
    if (left.items.length + left.values.length === 0) return;
    // One of each: they were surely meant for each other.
    if (left.items.length === 1 && left.values.length === 1) {
      const before = this.mismatches.length;
      const at = left.values[0]!;
      if (mode === 'explain') this.#descend(at, left.items[0]!, values[at]);
      if (this.mismatches.length > before) return;
    }
    for (const mismatch of leftOver(
      left.items,
      left.values.map((at) => values[at]),
    ))
      this.#add(undefined, mismatch);
  }

  #compareEntries(entries: ReadonlyMap<string, Expected>, object: Record<string, unknown>): void {
    let unexpected: string[] | undefined;
    const others = (): string[] => (unexpected ??= Object.keys(object).filter((key) => !entries.has(key)));
    for (const [key, expected] of entries) {
      if (Object.hasOwn(object, key)) this.#descend(key, expected, object[key]);
      else this.#add(key, { expected, beside: this.#mode === 'explain' ? others() : [] });
      if (this.#done) return;
    }
    if (this.#strictness === 'including') return;
    for (const key of others()) {
      this.#add(key, { received: [object[key]] });
      if (this.#done) return;
    }
  }

  #descend(step: string | number, expected: Expected, value: unknown): void {
    this.#steps.push(step);
    this.compare(expected, value);
    this.#steps.pop();
  }

  #add(step: string | number | undefined, mismatch: Omit<Mismatch, 'at'>): void {
    const steps = step === undefined ? this.#steps : [...this.#steps, step];
    this.mismatches.push({
      at: this.#mode === 'screen' ? this.#at : steps.reduce<string>(stepInto, this.#at),
      ...mismatch,
    });
  }
}
