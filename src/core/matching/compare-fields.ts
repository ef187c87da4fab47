import { type Fields, valuesNamed } from '../../http/request/url-encoded.js';
import { isUnder, itemsIn, under } from './bracketed-names.js';
import { allOf, HOLDS, MAX_MISMATCHES, type Mismatch, type Mode } from './condition.js';
import type { Expected } from './expected.js';
import { compareValues, type Source, textOf } from './named-values.js';
import { leftOver, pairUp } from './unordered.js';

/**
 * - `exact`: nothing may be sent that is not expected.
 * - `including`: an object may have more keys.
 * - `any spelling`: a value may also be an item of a bracketed list, and a list may be joined with commas.
 */
export type FieldStrictness = 'exact' | 'including' | 'any spelling';

export const SEVERAL_VALUES = 'for several values, give an array';

export function surplus(at: string, fields: Fields<unknown>): Mismatch[] {
  return fields.slice(0, MAX_MISMATCHES).map(([rest, value]) => ({ at: at + rest, received: [value] }));
}

/** Compares what lies under one name with a value, a list or an object. */
export class FieldComparison {
  readonly #source: Source;
  readonly #strictness: FieldStrictness;
  readonly #mode: Mode;
  readonly #all: Fields<unknown>;

  constructor(source: Source, strictness: FieldStrictness, mode: Mode, all: Fields<unknown>) {
    this.#source = source;
    this.#strictness = strictness;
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
    const values = this.#strictness === 'any spelling' ? listedValues(fields) : valuesNamed(fields, '');
    const mismatches = compareValues(this.#source, at, expected, values, this.#all, this.#mode);
    if (mismatches.length > 0) return mismatches;
    if (this.#strictness === 'exact' && values.length > 1)
      return [{ at, expected, received: values, cause: SEVERAL_VALUES }];
    return this.#surplus(
      at,
      fields.filter(([rest]) => rest !== ''),
    );
  }

  #compareList(
    at: string,
    expected: Expected & { type: 'array' },
    fields: Fields<unknown>,
  ): readonly Mismatch[] {
    const { items } = expected;
    const mayBeJoined = this.#strictness === 'any spelling' && items.length > 1;
    const { items: sent, others } = itemsIn(mayBeJoined ? splitAtCommas(fields) : fields);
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
        (pass) => new FieldComparison(this.#source, this.#strictness, pass, []).compare(at, item, value),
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
    return this.#strictness === 'exact' ? surplus(at, fields) : HOLDS;
  }
}

function listedValues(fields: Fields<unknown>): unknown[] {
  return fields.filter(([rest]) => /^(?:\[\d*\])?$/.test(rest)).map(([, value]) => value);
}

function splitAtCommas(fields: Fields<unknown>): Fields<unknown> {
  const [rest, value] = fields[0] ?? [];
  if (fields.length > 1 || rest !== '' || typeof value !== 'string') return fields;
  return value.split(',').map((item) => ['', item]);
}
