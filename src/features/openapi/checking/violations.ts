import { stepInto } from '../../../core/matching/expected.js';
import { isContainer, isRecord } from '../../../platform/kinds.js';
import { describeValue } from '../../../core/reporting/describe.js';
import { some } from '../../../core/reporting/text.js';
import { allUnder, partsOf, schemasUnder, taggedBranch } from '../reading/applicable.js';
import type { Place } from '../reading/place.js';
import type { Rules, Schema } from '../reading/schema.js';
import { accepts, consequences, keepsTo } from '../reading/validator.js';

/** One way in which a value breaks a schema. */
export interface Violation {
  /** The path of the field. */
  readonly at: string;
  readonly text: string;
  readonly rule: string;
  readonly place: Place;
  /** How many levels below the checked value. */
  readonly depth: number;
  /** What a keyword asks for, such as `an integer`. */
  readonly wish?: string;
  /** Whether the keyword allows one value alone, as a tag that tells branches apart does. */
  readonly isOfTag?: boolean;
}

export const MAX_VIOLATIONS = 20;

const ofParts = new WeakMap<object, Map<Schema, Violation[]>>();

const list = (values: unknown): string => some(values as unknown[], 8, (it) => describeValue(it, 40));

/** For each keyword that needs no other schema, what it asks. */
const WISHES: { [Key in keyof Rules]?: (given: NonNullable<Rules[Key]>) => string } = {
  type: (types) =>
    types.map((it) => (it === 'null' ? it : `${/^[aeiou]/.test(it) ? 'an' : 'a'} ${it}`)).join(' or '),
  const: (value) => describeValue(value),
  enum: (values) => (values.length === 1 ? list(values) : `one of ${list(values) || 'no values at all'}`),
  format: (name) => (name === 'byte' ? 'base64' : `the format ${name}`),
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
 * Why a value with no `bigint` breaks a schema; nothing if it does not. The validator decides. Of the
 * many ways in which the branches of a `oneOf` refuse a value, this finds the few that matter.
 */
export function violationsOf(schema: Schema, value: unknown, at: string, depth = 0): Violation[] {
  if (accepts(schema, value)) return [];
  const spot = { schema, value, at, depth };
  const own = againstKeywords(spot);
  if (own.some(({ rule }) => rule === 'type' || rule === 'enum')) return own;
  const alongside = [...(schema.rules.allOf ?? []), ...consequences(schema, value)];
  const found = [
    ...own,
    ...missingKeys(spot),
    ...inParts(spot),
    ...alongside.flatMap((inner) => violationsOf(inner, value, at, depth)),
    ...inBranches(spot),
  ];
  return found.length > 0 ? found : [unexplained(spot)];
}

/** A value, where it stands, and a schema that refuses it. */
interface Spot {
  readonly schema: Schema;
  readonly value: unknown;
  readonly at: string;
  readonly depth: number;
}

function violation(
  { schema, at, depth }: Spot,
  rule: string,
  text: string,
  step?: string | number,
): Violation {
  return { at: step === undefined ? at : stepInto(at, step), text, rule, place: schema.place, depth };
}

function unmet(spot: Spot, rule: string, wish: string): Violation {
  return { ...violation(spot, rule, `expected ${wish}, received ${describeValue(spot.value, 80)}`), wish };
}

function againstKeywords(spot: Spot): Violation[] {
  const { rules, place } = spot.schema;
  const found: Violation[] = [];
  for (const [rule, wishFor] of Object.entries(WISHES) as [keyof Rules, (given: unknown) => string][]) {
    if (rules[rule] === undefined || keepsTo(spot.schema, rule, spot.value)) continue;
    const comesFromFormat =
      (rule === 'minimum' || rule === 'maximum') && Number(place.get(rule)) !== rules[rule];
    const isOfTag = rule === 'const' || (rule === 'enum' && rules.enum?.length === 1);
    found.push({
      ...unmet(spot, comesFromFormat ? `format ${rules.format}` : rule, wishFor(rules[rule])),
      isOfTag,
    });
    if (rule === 'type' || rule === 'enum') break;
  }
  return found;
}

function missingKeys(spot: Spot): Violation[] {
  const { value, schema } = spot;
  if (!isRecord(value)) return [];
  const sent = Object.keys(value);
  const text = sent.length > 0 ? `it is missing; there is only ${list(sent)}` : 'it is missing';
  const missing = (schema.rules.required ?? []).filter((key) => !Object.hasOwn(value, key));
  return missing.map((key) => violation(spot, 'required', text, key));
}

function inParts(spot: Spot): Violation[] {
  const found: Violation[] = [];
  for (const [step, item] of partsOf(spot.value)) {
    if (found.length >= MAX_VIOLATIONS) break;
    for (const inner of schemasUnder(spot.schema, step)) {
      if (inner.refusesAll)
        found.push(
          violation(spot, inner.place.key, `it is not allowed, but is ${describeValue(item, 80)}`, step),
        );
      else if (!accepts(inner, item))
        found.push(...inPart(inner, item, stepInto(spot.at, step), spot.depth + 1));
    }
  }
  return found;
}

/** Each branch above a part asks about it again, so the violations of an object or an array are kept. */
function inPart(schema: Schema, part: unknown, at: string, depth: number): Violation[] {
  if (!isContainer(part)) return violationsOf(schema, part, at, depth);
  const known = ofParts.get(part) ?? new Map<Schema, Violation[]>();
  const found = known.get(schema) ?? [...new Set(violationsOf(schema, part, at, depth))];
  ofParts.set(part, known.set(schema, found));
  return found;
}

/** The violation of a keyword that judges a value as a whole, where no other explains the refusal. */
function unexplained(spot: Spot): Violation {
  const { schema, value } = spot;
  const rule =
    ['contains', 'unevaluatedProperties', 'unevaluatedItems'].find((it) => it in schema.rules) ?? 'false';
  const keys = rule === 'unevaluatedProperties' ? Object.keys(value as object) : [];
  const undeclared = keys.find((key) => allUnder([schema, ...(schema.rules.allOf ?? [])], key).length === 0);
  if (undeclared !== undefined) return violation(spot, rule, 'it is not allowed', undeclared);
  return violation(spot, rule, `it does not fit, and is ${describeValue(value, 80)}`);
}

function inBranches(spot: Spot): Violation[] {
  const tagged = taggedBranch(spot.schema, spot.value);
  if (tagged) return violationsOf(tagged, spot.value, spot.at, spot.depth);
  return [...inAlternatives(spot, 'oneOf'), ...inAlternatives(spot, 'anyOf')];
}

function inAlternatives(spot: Spot, rule: 'oneOf' | 'anyOf'): Violation[] {
  const { schema, value } = spot;
  const branches = schema.rules[rule];
  if (!branches) return [];
  const fitting = branches.filter((it) => accepts(it, value)).length;
  const isMet = fitting === 1 || (fitting > 1 && (rule === 'anyOf' || value === null));
  const ofTag = wrongTag(spot, branches.length, isMet);
  if (ofTag) return [ofTag];
  if (isMet) return [];
  if (fitting > 1)
    return [violation(spot, rule, `it fits ${fitting} of the alternatives, and must fit only one`)];
  return inNearestBranch(spot, branches);
}

/** The value names no branch, where each has a tag. */
function wrongTag(spot: Spot, branchCount: number, isMet: boolean): Violation | undefined {
  const { discriminator } = spot.schema;
  if (!discriminator || !isRecord(spot.value)) return undefined;
  const tag = spot.value[discriminator.property];
  const tags = discriminator.branches.flatMap((it) => it.tags.slice(0, 1));
  const isForbidden = discriminator.isClosed && tag !== undefined;
  if (tags.length !== branchCount || (isMet && !isForbidden)) return undefined;
  const sent = tag === undefined ? 'but it is missing' : `received ${describeValue(tag)}`;
  const text = `expected one of ${list(tags)}, ${sent}`;
  return violation({ ...spot, depth: spot.depth + 1 }, 'discriminator', text, discriminator.property);
}

function inNearestBranch(spot: Spot, branches: readonly Schema[]): Violation[] {
  const { value, at, depth } = spot;
  const tries = branches.map((it) => violationsOf(it, value, at, depth));
  const otherTypes = tries.flatMap(([first]) =>
    first?.rule === 'type' && first.depth === depth ? first : [],
  );
  if (otherTypes.length < tries.length)
    return tries.reduce((a, b) => (distance(b, depth) < distance(a, depth) ? b : a));
  const wishes = new Set(otherTypes.map(({ wish }) => wish));
  return [unmet(spot, 'type', [...wishes].join(' or '))];
}

function distance(violations: readonly Violation[], depth: number): number {
  return violations.reduce((sum, it) => sum + weightOf(it, it.depth - depth), 0);
}

/** A branch of another type, or whose tag is another, was not the one meant. */
function weightOf({ rule, isOfTag }: Violation, levelsBelow: number): number {
  if (levelsBelow === 0) return rule === 'type' ? 10_000 : 2;
  return levelsBelow === 1 && isOfTag ? 100 : 1;
}
