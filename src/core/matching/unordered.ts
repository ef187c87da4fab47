import { assign, type Candidates } from './assignment.js';
import { MAX_MISMATCHES, type Mismatch, type Mode } from './condition.js';
import type { Expected, Scalar } from './expected.js';

/** How the values of one kind of list are compared and indexed. */
export interface ListKind<Value> {
  fits(item: Expected, value: Value): boolean;
  /** A token for each scalar in a value, made of its keys and itself, without any array index. */
  tokensOf(value: Value): string[];
  /** The token for a scalar under these keys. */
  token(keys: string, scalar: Scalar): string;
}

const NONE: Candidates = [];

/** Pairs items with values for `anyOrder`, and gives those of each that are left. Plain items are found by lookup. */
export function pairUp<Value>(
  items: readonly Expected[],
  values: readonly Value[],
  kind: ListKind<Value>,
  mode: Mode,
): { items: Expected[]; values: number[] } {
  const byToken = new Map<string, number[]>();
  const byWhole = new Map<string, number[]>();
  const add = (index: Map<string, number[]>, key: string, at: number): unknown =>
    index.get(key)?.push(at) ?? index.set(key, [at]);
  values.forEach((value, at) => {
    const tokens = kind.tokensOf(value);
    for (const token of new Set(tokens)) add(byToken, token, at);
    add(byWhole, tokens.sort().join('\n'), at);
  });

  const literalsOf = (expected: Expected, keys: string): string[] => {
    if (expected.type === 'literal') return [kind.token(keys, expected.value)];
    if (expected.type === 'array') return expected.items.flatMap((item) => literalsOf(item, keys));
    return expected.type === 'object'
      ? [...expected.entries].flatMap(([key, item]) => literalsOf(item, `${keys}[${key}]`))
      : [];
  };
  const everything: Candidates = [...values.keys()];
  const lists = items.map((item) => {
    const tokens = literalsOf(item, '');
    const rarest = tokens
      .map((token) => byToken.get(token) ?? NONE)
      .reduce((a, b) => (b.length < a.length ? b : a), everything);
    return [byWhole.get(tokens.sort().join('\n')) ?? NONE, rarest] as const;
  });
  const fits = (item: number, value: number): boolean => kind.fits(items[item]!, values[value]!);
  const left = assign(values.length, lists, fits, mode === 'explain' ? MAX_MISMATCHES : 1);
  return { items: left.items.map((at) => items[at]!), values: left.values };
}

/** What to report of the items and values that found no partner. */
export function leftOver(items: readonly Expected[], values: readonly unknown[]): Omit<Mismatch, 'at'>[] {
  if (items.length === 0)
    return [{ received: values, cause: 'left over after every item of anyOrder was found' }];
  return items.map((expected) =>
    values.length > 0
      ? { expected, received: values, cause: 'all that is left, in any order' }
      : { expected, cause: 'no item is left for it' },
  );
}
