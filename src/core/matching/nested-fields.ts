import { requireEntries, wrongArgument } from '../../platform/arguments.js';
import { isRecord } from '../../platform/kinds.js';
import { type Fields, valuesNamed } from '../../http/request/url-encoded.js';
import { isUnder, itemsIn, under } from './bracketed-names.js';
import { allOf, type Condition, HOLDS, type Mismatch, type Mode } from './condition.js';
import { type Expected, expectText, isMatcher, listOf } from './expected.js';
import { compareValues, fieldCondition, namedValue, type Source, textOf } from './named-values.js';
import { leftOver, pairUp } from './unordered.js';

/** A condition on a query parameter or form field, whose value may be a list or an object. */
export function nestedField(
  source: Source,
  call: string,
  name: string,
  given: readonly unknown[],
): Condition {
  const expected = given.length === 0 ? expectText('', given) : expectField(call, name, given[0], false);
  return isStructure(expected)
    ? structured(source, name, expected, false)
    : namedValue(source, name, expected);
}

/** A condition for each value, and one that allows no other name. */
export function onlyFields(source: Source, call: string, values: unknown): Condition[] {
  const byName = new Map<string, unknown[]>();
  for (const [name, value] of requireEntries(`${call}: the argument`, values))
    byName.set(String(name), [...(byName.get(String(name)) ?? []), value]);
  const entries = new Map(
    [...byName].map(([name, all]) => [name, expectField(call, name, all.length > 1 ? all : all[0], true)]),
  );
  const allows = (sent: string): boolean =>
    entries.has(sent) ||
    [...entries].some(([name, expected]) => isStructure(expected) && isUnder(sent, name));
  const names = [...entries.keys()].join(', ');
  const noOthers = fieldCondition(source, names ? `all but ${names}` : 'all', undefined, (fields) =>
    surplus(
      '',
      fields.filter(([name]) => !allows(name)),
    ),
  );
  return [
    ...[...entries].map(([name, expected]) => structured(source, name, expected, true)),
    { ...noOthers, allows },
  ];
}

function isStructure({ type }: Expected): boolean {
  return type === 'array' || type === 'object';
}

function expectField(
  call: string,
  name: string,
  value: unknown,
  exact: boolean,
  at = '',
  parents: unknown[] = [],
): Expected {
  const what = `${call}('${name}'): the value${at && ` at ${at}`}`;
  if (parents.includes(value)) throw new TypeError(`${what} contains itself.`);
  const inner = (key: string | number, item: unknown): Expected =>
    expectField(call, name, item, exact, `${at}[${key}]`, [...parents, value]);
  const list = listOf(value);
  if (list) return { ...list, type: 'array', items: list.items.map((item, i) => inner(i, item)) };
  if (!isRecord(value) || isMatcher(value)) return expectText(what, [value]);
  const entries = new Map(Object.entries(value).map(([key, item]) => [key, inner(key, item)]));
  if (entries.size > 0 || exact) return { type: 'object', entries };
  throw wrongArgument(
    what,
    'an object with at least one key',
    value,
    'An empty one is never sent, and would check nothing.',
  );
}

function structured(source: Source, name: string, expected: Expected, exact: boolean): Condition {
  // A plain list means the values of that very name, so that `id[]` and `id` stay two parameters.
  const brackets = exact
    ? isStructure(expected)
    : expected.type !== 'array' || expected.items.some(isStructure);
  return fieldCondition(source, name, expected, (all, mode) => {
    const fields = under(all, name).filter(([rest]) => brackets || rest === '');
    const mismatches = allOf(
      (pass) => new FieldComparison(source, exact, pass, all).compare(name, expected, fields),
      mode,
    );
    if (brackets || mismatches.length === 0 || mismatches[0]!.undecided) return mismatches;
    if (fields.length === 0) return compareValues(source, name, expected, [], all, mode);
    return [{ at: name, expected, received: [valuesNamed(fields, '')] }];
  });
}

function surplus(at: string, fields: Fields<unknown>): Mismatch[] {
  return fields.slice(0, 20).map(([rest, value]) => ({ at: at + rest, received: [value] }));
}

class FieldComparison {
  readonly #source: Source;
  /** Whether nothing may be sent that is not expected. */
  readonly #exact: boolean;
  readonly #mode: Mode;
  readonly #all: Fields<unknown>;

  constructor(source: Source, exact: boolean, mode: Mode, all: Fields<unknown>) {
    this.#source = source;
    this.#exact = exact;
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
    const values = valuesNamed(fields, '');
    const mismatches = compareValues(this.#source, at, expected, values, this.#all, this.#mode);
    if (mismatches.length > 0) return mismatches;
    if (this.#exact && values.length > 1 && expected.type !== 'present')
      return [{ at, expected, received: values, cause: 'for several values, give an array' }];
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
    const { items: sent, others } = itemsIn(fields);
    const { items } = expected;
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
        (pass) => new FieldComparison(this.#source, this.#exact, pass, []).compare(at, item, value),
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
    return this.#exact ? surplus(at, fields) : HOLDS;
  }
}
