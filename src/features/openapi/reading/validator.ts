import { load } from '../../../platform/load.js';
import { canonicalJSON } from '../../../http/request/json-body.js';

const STEPS = { base: 200_000, perValue: 2000 };
/** The validator compares each item of an array with each other one, which is quick only up to here. */
const SHORT_ARRAY = 16;

/** The check that is running. */
let run: { value: unknown; stepsLeft: number; repeating?: unknown[] } = { value: undefined, stepsLeft: 0 };

/** Whether a value with no `bigint` meets a schema in the validator's own terms. */
export function holds(schema: object, value: unknown): boolean {
  run = { value, stepsLeft: STEPS.base + STEPS.perValue * countValues(value) };
  return load('@cfworker/json-schema').validate(value, schema, '2020-12', {}, true).valid;
}

/** Returns false when the check has visited too many schemas. */
export function takeStep(): boolean {
  return --run.stepsLeft >= 0;
}

/** `uniqueItems`, in linear time: a long array must be none of those in the value that repeat an item. */
export const UNIQUE_ITEMS = {
  if: { maxItems: SHORT_ARRAY },
  then: { uniqueItems: true },
  else: {
    get not(): object {
      return { enum: (run.repeating ??= longArraysIn(run.value).filter(hasRepeat)) };
    },
  },
};

/** A schema that runs a test on strings. The validator's table of formats is its only way to call code. */
export function asFormat(test: (text: string) => boolean): object {
  return {
    get format(): string {
      load('@cfworker/json-schema').format.webmocks = test;
      return 'webmocks';
    },
  };
}

function longArraysIn(root: unknown): unknown[][] {
  const values = [root];
  for (const value of values) {
    if (typeof value === 'object' && value !== null)
      for (const item of Object.values(value)) values.push(item);
  }
  return values.filter((value): value is unknown[] => Array.isArray(value) && value.length > SHORT_ARRAY);
}

function hasRepeat(items: readonly unknown[]): boolean {
  return new Set(items.map(canonicalJSON)).size < items.length;
}

function countValues(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 1;
  return Object.values(value).reduce<number>((sum, item) => sum + countValues(item), 1);
}
