import { type Fields, valuesNamed } from '../../http/request/url-encoded.js';
import { isUnder, itemsIn, under } from './bracketed-names.js';
import { allOf, HOLDS, MAX_MISMATCHES, type Mismatch, type Mode } from './condition.js';
import type { Expected } from './expected.js';
import { compareValues, type Source, textOf } from './named-values.js';
import { leftOver, pairUp } from './unordered.js';

const ITEM = /^\[\d*\]$/;

export interface FieldRules {
  /** Whether nothing may be sent that is not expected. */
  readonly exact: boolean;
  /** Whether a value may also be an item of a list, and a list may be joined with commas or have no brackets. */
  readonly anySpelling: boolean;
}

export function surplus(at: string, fields: Fields<unknown>): Mismatch[] {
  return fields.slice(0, MAX_MISMATCHES).map(([rest, value]) => ({ at: at + rest, received: [value] }));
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

  compare(at: string, expected: Expected, fields: Fields<unknown>): readonly Mismatch[] {
    if (expected.type === 'array') return this.#compareList(at, expected, fields);
    if (expected.type === 'object') {
      const keys = [...expected.entries.keys()].map((key) => `[${key}]`);
      const mismatches = [...expected.entries.values()].flatMap((item, i) =>
        this.compare(at + keys[i]!, item, under(fields, keys[i]!)),
      );
      return [
        ...mismatches,
        ...this.#surplus(
          at,
          fields.filter(([rest]) => !keys.some((key) => isUnder(rest, key))),
        ),
      ];
    }
    if (expected.type === 'present' && fields.length > 0) return HOLDS;
    const values = this.#rules.anySpelling ? listedValues(fields) : valuesNamed(fields, '');
    const mismatches = compareValues(this.#source, at, expected, values, this.#all, this.#mode);
    if (mismatches.length > 0) return mismatches;
    if (this.#rules.exact && values.length > 1)
      return [{ at, expected, received: values, cause: 'for several values, give an array' }];
    const isRead = (rest: string): boolean => rest === '' || (this.#rules.anySpelling && ITEM.test(rest));
    return this.#surplus(
      at,
      fields.filter(([rest]) => !isRead(rest)),
    );
  }

  #compareList(
    at: string,
    expected: Expected & { type: 'array' },
    fields: Fields<unknown>,
  ): readonly Mismatch[] {
    const { items } = expected;
    const { items: sent, others } = itemsIn(this.#rules.anySpelling ? asList(fields, items.length) : fields);
    const shown = (item: Fields<unknown>): unknown =>
      item[0]![0] === '' ? item[0]![1] : Object.fromEntries(item);
    if (others.length > 0) return surplus(at, others);
    if (sent.length === 0 && items.length > 0)
      return compareValues(this.#source, at, expected, [], this.#all, this.#mode);
    if (sent.length !== items.length) {
      return [
        { at, expected, received: [sent.map(shown)], cause: `${sent.length} sent, not ${items.length}` },
      ];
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

  #surplus(at: string, fields: Fields<unknown>): readonly Mismatch[] {
    return this.#rules.exact ? surplus(at, fields) : HOLDS;
  }
}

function listedValues(fields: Fields<unknown>): unknown[] {
  return fields.filter(([rest]) => rest === '' || ITEM.test(rest)).map(([, value]) => value);
}

/** Gives brackets to a list that is joined with commas, or whose objects only repeat their keys. */
function asList(fields: Fields<unknown>, length: number): Fields<unknown> {
  const [rest, value] = fields[0] ?? [];
  if (length > 1 && fields.length === 1 && rest === '' && typeof value === 'string')
    return value.split(',').map((item) => ['[]', item]);
  return fields.map(([name, it]) => [/^\[\d*\]/.test(name) ? name : `[]${name}`, it]);
}
