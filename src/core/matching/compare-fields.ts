import type { Fields } from '../../http/request/url-encoded.js';
import { isUnder, itemsIn } from './bracketed-names.js';
import { allOf, HOLDS, MAX_MISMATCHES, type Mismatch, type Mode } from './condition.js';
import type { Expected } from './expected.js';
import { compareValues, type Source, textOf } from './named-values.js';
import { leftOver, pairUp } from './unordered.js';

type Field = Fields<unknown>[number];

const ITEM = /^\[\d*\]$/;

/** More items than a report has room for. */
const MAX_SHOWN_ITEMS = 50;

export interface FieldRules {
  /** Whether nothing may be sent that is not expected. */
  readonly exact: boolean;
  /** Whether a value may also be an item of a list, and a list may be joined with commas or have no brackets. */
  readonly anySpelling: boolean;
}

export function surplus(at: string, fields: Fields<unknown>, start = 0): Mismatch[] {
  return fields
    .slice(0, MAX_MISMATCHES)
    .map(([name, value]) => ({ at: at + name.slice(start), received: [value] }));
}

/** Compares what lies under one name with a value, a list or an object. */
export class FieldComparison {
  readonly #source: Source;
  readonly #rules: FieldRules;
  readonly #mode: Mode;
  readonly #all: Fields<unknown>;

  constructor(source: Source, rules: FieldRules, mode: Mode, all: Fields<unknown>) {
    this.#source = source;
    this.#rules = rules;
    this.#mode = mode;
    this.#all = all;
  }

  /** The first `start` characters of each field's name lead to `at`. To cut them off would copy a large form at each level. */
  compare(at: string, expected: Expected, fields: Fields<unknown>, start = 0): readonly Mismatch[] {
    if (expected.type === 'array') return this.#compareList(at, expected, fields, start);
    if (expected.type === 'object') {
      const keys = [...expected.entries.keys()].map((key) => `[${key}]`);
      const mismatches = [...expected.entries.values()].flatMap((item, i) => {
        const key = keys[i]!;
        const inner = fields.filter(([name]) => isUnder(name, key, start));
        return this.compare(at + key, item, inner, start + key.length);
      });
      const others = fields.filter(([name]) => !keys.some((key) => isUnder(name, key, start)));
      return [...mismatches, ...this.#surplus(at, others, start)];
    }
    if (expected.type === 'present' && fields.length > 0) return HOLDS;
    const isRead = ([name]: Field): boolean =>
      name.length === start || (this.#rules.anySpelling && ITEM.test(name.slice(start)));
    const values = fields.filter(isRead).map(([, value]) => value);
    const mismatches = compareValues(this.#source, at, expected, values, this.#all, this.#mode);
    if (mismatches.length > 0) return mismatches;
    if (this.#rules.exact && values.length > 1)
      return [{ at, expected, received: values, cause: 'for several values, give an array' }];
    return this.#surplus(
      at,
      fields.filter((field) => !isRead(field)),
      start,
    );
  }

  #compareList(
    at: string,
    expected: Expected & { type: 'array' },
    fields: Fields<unknown>,
    start: number,
  ): readonly Mismatch[] {
    const { items } = expected;
    const list = this.#rules.anySpelling ? asList(fields, start, items.length) : restsOf(fields, start);
    const { items: sent, count, others } = itemsIn(list, Math.max(items.length, MAX_SHOWN_ITEMS));
    const shown = (item: Fields<unknown>): unknown =>
      item[0]![0] === '' ? item[0]![1] : Object.fromEntries(item);
    if (others.length > 0) return surplus(at, others);
    if (count === 0 && items.length > 0)
      return compareValues(this.#source, at, expected, [], this.#all, this.#mode);
    if (count !== items.length) {
      return [{ at, expected, received: [sent.map(shown)], cause: `${count} sent, not ${items.length}` }];
    }
    if (!expected.anyOrder) return items.flatMap((item, i) => this.compare(`${at}[${i}]`, item, sent[i]!));

    const unread = fields.map(([, value]) => textOf(value)).find((text) => text?.cause !== undefined);
    if (unread) return [{ at, expected, ...unread }];
    const token = (keys: string, text: unknown): string => `${keys.replace(/\[\d*\]/g, '')}=${String(text)}`;
    const fits = (item: Expected, value: Fields<unknown>): boolean =>
      allOf(
        (pass) => new FieldComparison(this.#source, this.#rules, pass, []).compare(at, item, value),
        this.#mode,
      ).length === 0;
    const tokensOf = (value: Fields<unknown>): string[] =>
      value.map(([rest, it]) => token(rest, (textOf(it) as { value?: string } | undefined)?.value));
    const left = pairUp(items, sent, { fits, token, tokensOf }, this.#mode);
    if (left.items.length === 0) return HOLDS;
    return leftOver(
      left.items,
      left.values.map((i) => shown(sent[i]!)),
    ).map((mismatch) => ({ at, ...mismatch }));
  }

  #surplus(at: string, fields: Fields<unknown>, start: number): readonly Mismatch[] {
    return this.#rules.exact ? surplus(at, fields, start) : HOLDS;
  }
}

function* restsOf(fields: Fields<unknown>, start: number): Iterable<Field> {
  for (const [name, value] of fields) yield [name.slice(start), value];
}

/** Gives brackets to a list that is joined with commas, or whose objects only repeat their keys. */
function* asList(fields: Fields<unknown>, start: number, length: number): Iterable<Field> {
  const [name, value] = fields[0] ?? [];
  if (length > 1 && fields.length === 1 && name?.length === start && typeof value === 'string') {
    // One item too many is enough to tell that the lengths differ.
    for (const item of value.split(',', length + 1)) yield ['[]', item];
    return;
  }
  for (const [rest, it] of restsOf(fields, start)) yield [/^\[\d*\]/.test(rest) ? rest : `[]${rest}`, it];
}
