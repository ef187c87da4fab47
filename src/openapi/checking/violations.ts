import { stepInto } from '../../matching/expected.js';
import { isRecord } from '../../platform/kinds.js';
import { describeValue } from '../../reporting/describe.js';
import { some } from '../../reporting/text.js';
import { consequences, schemasUnder, taggedBranch } from '../reading/applicable.js';
import type { Place } from '../reading/place.js';
import { holds, type Rules, type Schema } from '../reading/schema.js';

/** One way in which a value breaks a schema. */
export interface Violation {
  /** The path of the field. */
  readonly at: string;
  readonly text: string;
  readonly rule: string;
  readonly place: Place;
  /** How many levels below the checked value. */
  readonly depth: number;
}

export const MAX_VIOLATIONS = 20;

const list = (values: unknown): string => some(values as unknown[], 8, (it) => describeValue(it, 40));

/** For each keyword that needs no other schema, what it asks. */
const WISHES: { [Key in keyof Rules]?: (given: NonNullable<Rules[Key]>) => string } = {
  type: (types) =>
    types.map((it) => (it === 'null' ? it : `${/^[aeiou]/.test(it) ? 'an' : 'a'} ${it}`)).join(' or '),
  const: (value) => describeValue(value),
  enum: (values) => (values.length === 1 ? list(values) : `one of ${list(values)}`),
  format: (name) => `the format ${name}`,
  pattern: (source) => `a match of /${source}/`,
  minimum: (n) => `at least ${n}`,
  maximum: (n) => `at most ${n}`,
  exclusiveMinimum: (n) => `more than ${n}`,
  exclusiveMaximum: (n) => `less than ${n}`,
  multipleOf: (n) => `a multiple of ${n}`,
  minLength: (n) => `a length of at least ${n}`,
  maxLength: (n) => `a length of at most ${n}`,
  minItems: (n) => `at least ${n} of its items`,
  maxItems: (n) => `at most ${n} of its items`,
  uniqueItems: () => 'no item twice',
  minProperties: (n) => `at least ${n} of its keys`,
  maxProperties: (n) => `at most ${n} of its keys`,
  dependentRequired: (names) => `these keys together: ${describeValue(names)}`,
  propertyNames: () => 'keys that fit its propertyNames',
  not: () => 'a value that does not fit the schema under "not"',
};

/**
 * Why a value with no `bigint` breaks a schema; nothing if it does not. The validator decides. Its own errors
 * list every branch of every `oneOf`, so this finds the few that matter.
 */
export function violationsOf(schema: Schema, value: unknown, at: string, depth = 0): Violation[] {
  if (schema.accepts(value)) return [];
  const { rules, place } = schema;
  const found: Violation[] = [];
  const add = (rule: string, text: string, where = at): unknown =>
    found.push({ at: where, text, rule, place, depth });
  const received = `received ${describeValue(value, 80)}`;

  for (const [rule, wish] of Object.entries(WISHES) as [keyof Rules, (given: unknown) => string][]) {
    if (rules[rule] === undefined || holds({ [rule]: rules[rule] }, value)) continue;
    const isRange = /^m..imum$/.test(rule) && Number(place.get(rule)) !== rules[rule];
    add(isRange ? `format ${rules.format}` : rule, `expected ${wish(rules[rule])}, ${received}`);
    if (rule === 'type' || rule === 'enum') return found;
  }
  for (const key of isRecord(value) ? (rules.required ?? []) : []) {
    if (Object.hasOwn(value as object, key)) continue;
    const sent = Object.keys(value as object);
    add(
      'required',
      `it is missing${sent.length > 0 ? `; there is only ${list(sent)}` : ''}`,
      stepInto(at, key),
    );
  }

  const steps = Array.isArray(value) ? [...value.entries()] : isRecord(value) ? Object.entries(value) : [];
  for (const [step, item] of steps) {
    if (found.length >= MAX_VIOLATIONS) return found;
    for (const inner of schemasUnder(schema, step)) {
      if (inner.refusesAll)
        add(inner.place.key, `it is not allowed, but is ${describeValue(item, 80)}`, stepInto(at, step));
      else found.push(...violationsOf(inner, item, stepInto(at, step), depth + 1));
    }
  }
  for (const inner of [...(rules.allOf ?? []), ...consequences(schema, value)])
    found.push(...violationsOf(inner, value, at, depth));
  found.push(...inBranches(schema, value, at, depth));

  if (found.length === 0) {
    const rule =
      ['contains', 'unevaluatedProperties', 'unevaluatedItems'].find((it) => it in rules) ?? 'false';
    const declared = (key: string): boolean =>
      [schema, ...(rules.allOf ?? [])].some((it) => schemasUnder(it, key).length > 0);
    const key =
      rule === 'unevaluatedProperties' ? Object.keys(value as object).find((it) => !declared(it)) : undefined;
    add(
      rule,
      key === undefined ? `it does not fit, and is ${describeValue(value, 80)}` : 'it is not allowed',
      key === undefined ? at : stepInto(at, key),
    );
  }
  return found;
}

function inBranches(schema: Schema, value: unknown, at: string, depth: number): Violation[] {
  const { rules, place, discriminator } = schema;
  const tagged = taggedBranch(schema, value);
  if (tagged) return violationsOf(tagged, value, at, depth);
  const tag = discriminator && isRecord(value) ? value[discriminator.property] : undefined;
  const tags = discriminator?.branches.flatMap((it) => it.tags.slice(0, 1)) ?? [];

  return (['oneOf', 'anyOf'] as const).flatMap((rule): Violation[] => {
    const branches = rules[rule] ?? [];
    const fitting = branches.filter((it) => it.accepts(value)).length;
    const isMet = fitting === 1 || (fitting > 1 && (rule === 'anyOf' || value === null));
    if (branches.length === 0 || (isMet && !(discriminator?.isClosed && tag !== undefined))) return [];
    if (isRecord(value) && tags.length === branches.length) {
      const text = `expected one of ${list(tags)}, ${tag === undefined ? 'but it is missing' : `received ${describeValue(tag)}`}`;
      return [
        { at: stepInto(at, discriminator!.property), text, rule: 'discriminator', place, depth: depth + 1 },
      ];
    }
    if (fitting > 1)
      return [
        { at, text: `it fits ${fitting} of the alternatives, and must fit only one`, rule, place, depth },
      ];

    const tries = branches.map((it) => violationsOf(it, value, at, depth));
    const isOtherType = ([first]: Violation[]): boolean => first!.rule === 'type' && first!.depth === depth;
    if (!tries.every(isOtherType))
      return tries.reduce((a, b) => (distance(b, depth) < distance(a, depth) ? b : a));
    const wishes = new Set(tries.map(([first]) => /^expected (.*?), received/.exec(first!.text)![1]));
    const text = `expected ${[...wishes].join(' or ')}, received ${describeValue(value, 80)}`;
    return [{ at, text, rule: 'type', place, depth }];
  });
}

/** A branch of another type, or whose tag is another, was not the one meant. */
function distance(violations: readonly Violation[], depth: number): number {
  return violations.reduce((sum, it) => {
    if (it.depth === depth && it.rule === 'type') return sum + 10_000;
    const isTag =
      it.depth === depth + 1 && /^(?:const|enum)$/.test(it.rule) && !it.text.startsWith('expected one of');
    return sum + (isTag ? 100 : it.depth === depth ? 2 : 1);
  }, 0);
}
