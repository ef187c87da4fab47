import { isValid } from '../checking/check-value.js';
import { everyBranch, mayBe, withInner } from '../reading/applicable.js';
import type { Schema } from '../reading/schema.js';
import { fillOut } from './overrides.js';
import { sampleOf } from './sample.js';
import { MAX_ITEMS } from './sample-array.js';

/** A body of lines, records or events, of which an `itemSchema` describes each. Its value is the list of its items. */
export interface Sequence {
  /** The schema of the list as a whole. */
  readonly schema: Schema | undefined;
  readonly itemSchema: Schema;
}

/** An example as a list of items. The specification has it list them, but authors also give a single one. */
export function itemsOf(example: unknown, { itemSchema }: Sequence, exact: boolean): unknown[] {
  if (!Array.isArray(example)) return [example];
  const isOneItem =
    mayBe('array', withInner([itemSchema], everyBranch)) && isValid(itemSchema, example, exact);
  return isOneItem ? [example] : example;
}

export function isValidSequence(
  items: readonly unknown[],
  { schema, itemSchema }: Sequence,
  exact: boolean,
): boolean {
  const fitsWhole = !describesList(schema) || isValid(schema, items, exact);
  return fitsWhole && items.every((item) => isValid(itemSchema, item, exact));
}

export function sampleSequence(sequence: Sequence, exact: boolean): unknown[] {
  const { schema, itemSchema } = sequence;
  const items = new Array<unknown>(Math.min(schema?.rules.minItems || 1, MAX_ITEMS)).fill(
    sampleOf(itemSchema, exact),
  );
  return describesList(schema) && !isValid(schema, items, exact)
    ? (sampleOf(schema, exact) as unknown[])
    : items;
}

/** Gives an item for each override in a list, or one item for a single override. */
export function overrideItems(
  items: readonly unknown[],
  overrides: unknown,
  sequence: Sequence,
  exact: boolean,
): unknown[] {
  return itemsOf(overrides, sequence, exact).map((item, i) =>
    fillOut(item, items[i] ?? items[0], [sequence.itemSchema], exact),
  );
}

function describesList(schema: Schema | undefined): schema is Schema {
  return schema !== undefined && mayBe('array', withInner([schema], everyBranch));
}
