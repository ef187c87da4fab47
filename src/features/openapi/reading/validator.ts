import { canonicalJSON } from '../../../http/request/json-body.js';
import { isContainer, isRecord } from '../../../platform/kinds.js';
import { load } from '../../../platform/load.js';
import type { Keywords } from '../checking/keywords.js';
import { everyBranch, partsOf, schemasUnder, taggedBranch, withInner } from './applicable.js';
import { testOfFormat } from './formats.js';
import type { Rules, Schema } from './schema.js';

// The library judges the keywords that hold no schema. Its own walk through the others visits a part again for each
// branch above it, which in a recursive `oneOf` takes exponential time, so that walk is here.

/** How many schemas one value may meet, apart from its parts. A few lines of `allOf` can stand for billions. */
const MAX_STEPS = 50_000;
/** On a shorter text, a `RangeError` is not the doing of a regular expression. */
const LONG_TEXT = 100_000;

interface Budget {
  stepsLeft: number;
}

/** A verdict that took fewer steps is reached again when needed. To keep them all takes more memory than the value. */
const STEPS_WORTH_KEEPING = 32;

/** The verdicts on objects and arrays that were costly to reach. */
const verdicts = new WeakMap<Schema, WeakMap<object, boolean>>();
/** The schemas and parts that all checks have visited. The rise during one check is its cost. */
let stepsTaken = 0;

/** Whether a value fits a schema. The value must hold no `bigint`, and must not change afterwards. */
export function accepts(schema: Schema, value: unknown): boolean {
  const budget = { stepsLeft: MAX_STEPS };
  if (!isContainer(value)) return fits(schema, value, budget);
  const known = verdicts.get(schema)?.get(value);
  if (known !== undefined) return known;
  const stepsBefore = stepsTaken;
  const verdict = fits(schema, value, budget);
  if (stepsTaken - stepsBefore >= STEPS_WORTH_KEEPING)
    verdicts.set(schema, (verdicts.get(schema) ?? new WeakMap<object, boolean>()).set(value, verdict));
  return verdict;
}

/** Whether a value keeps to one keyword of a schema: `not`, `propertyNames`, or one that holds no schema. */
export function keepsTo(schema: Schema, keyword: keyof Rules, value: unknown): boolean {
  const { rules } = schema;
  if (keyword === 'not') return !rules.not || !accepts(rules.not, value);
  if (keyword === 'propertyNames') return fitsNames(rules, value);
  return fitsKeywords(schema, { [keyword]: rules[keyword] }, value);
}

/** What `if` and `dependentSchemas` ask of this value. */
export function consequences({ rules }: Schema, value: unknown): Schema[] {
  const outcome = rules.if && (accepts(rules.if, value) ? rules.then : rules.else);
  const dependent = Object.entries(rules.dependentSchemas ?? {});
  return [
    ...(outcome ? [outcome] : []),
    ...dependent.flatMap(([key, schema]) => (isRecord(value) && Object.hasOwn(value, key) ? schema : [])),
  ];
}

/** The schemas within this one that apply to the same value. */
export function branchesMet(schema: Schema, value: unknown): Schema[] {
  const tagged = taggedBranch(schema, value);
  const met = tagged
    ? [tagged]
    : everyBranch(schema).filter(
        (it) => it !== schema.rules.then && it !== schema.rules.else && accepts(it, value),
      );
  return [...met, ...consequences(schema, value)];
}

function fits(schema: Schema, value: unknown, budget: Budget): boolean {
  stepsTaken++;
  if (--budget.stepsLeft < 0) throw schema.place.error('checking one value against it takes too many steps');
  if (schema.refusesAll) return false;
  const { rules } = schema;
  if (value === null && schema.nullable) return true;
  if (!fitsKeywords(schema, schema.keywords, value) || !fitsNames(rules, value)) return false;
  if (rules.not && fits(rules.not, value, budget)) return false;
  for (const inner of requiredBeside(schema, value)) if (!fits(inner, value, budget)) return false;
  return fitsBranches(schema, value, budget) && fitsParts(schema, value) && fitsUnevaluated(schema, value);
}

/** The schemas that the same value must fit too. */
function requiredBeside(schema: Schema, value: unknown): readonly Schema[] {
  const { allOf = [], if: condition, dependentSchemas } = schema.rules;
  return (condition ?? dependentSchemas) ? [...allOf, ...consequences(schema, value)] : allOf;
}

function fitsKeywords(schema: Schema, keywords: Keywords, value: unknown): boolean {
  const { format, uniqueItems } = keywords;
  const others =
    format !== undefined || uniqueItems ? { ...keywords, format: undefined, uniqueItems: false } : keywords;
  if (uniqueItems && Array.isArray(value) && new Set(value.map(canonicalJSON)).size < value.length)
    return false;
  try {
    if (!load('@cfworker/json-schema').validate(value, others as object, '2020-12', {}, true).valid)
      return false;
    if (format === undefined || typeof value !== 'string') return true;
    return testOfFormat(format, schema.schemas.formats)?.(value) ?? true;
  } catch (error) {
    if ((error as Error).name !== 'RangeError' || typeof value !== 'string' || value.length < LONG_TEXT)
      throw error;
    const length = value.length.toLocaleString('en');
    throw schema.place.error(
      `a text of ${length} characters is too long for JavaScript to test against its pattern or format`,
    );
  }
}

function fitsNames({ propertyNames }: Rules, value: unknown): boolean {
  return !propertyNames || !isRecord(value) || Object.keys(value).every((key) => accepts(propertyNames, key));
}

/** The branch that a value's tag names, or else the alternatives. */
function fitsBranches(schema: Schema, value: unknown, budget: Budget): boolean {
  const tagged = taggedBranch(schema, value);
  if (tagged) return fits(tagged, value, budget);
  const { discriminator, rules, schemas } = schema;
  if (discriminator?.isClosed && isRecord(value) && Object.hasOwn(value, discriminator.property))
    return false;
  const { anyOf, oneOf } = rules;
  if (anyOf && countFitting(anyOf, value, 1, budget) === 0) return false;
  if (!oneOf) return true;
  // Several branches that are nullable do not make `null` ambiguous.
  const mayFitSeveral =
    value === null && (schemas.refHidesSiblings || oneOf.some(({ nullable }) => nullable));
  return countFitting(oneOf, value, mayFitSeveral ? 1 : 2, budget) === 1;
}

function countFitting(branches: readonly Schema[], value: unknown, atMost: number, budget: Budget): number {
  let count = 0;
  for (const branch of branches) if (fits(branch, value, budget) && ++count === atMost) break;
  return count;
}

function fitsParts(schema: Schema, value: unknown): boolean {
  if (!isContainer(value)) return true;
  // Scalars come first, so that a tag rules a branch out before the rest of the value is walked for it.
  if (!fitsEach(schema, value, 'scalars') || !fitsEach(schema, value, 'containers')) return false;
  const { contains, minContains = 1, maxContains = Infinity } = schema.rules;
  if (!contains || !Array.isArray(value)) return true;
  const count = value.filter((item) => accepts(contains, item)).length;
  return count >= minContains && count <= maxContains;
}

function fitsEach(schema: Schema, value: object, which: 'scalars' | 'containers'): boolean {
  for (const [step, part] of partsOf(value)) {
    if (isContainer(part) !== (which === 'containers')) continue;
    stepsTaken++;
    for (const inner of schemasUnder(schema, step)) if (!accepts(inner, part)) return false;
  }
  return true;
}

/** Checks `unevaluatedProperties` or `unevaluatedItems`. The value must fit the schema in all else. */
function fitsUnevaluated(schema: Schema, value: unknown): boolean {
  const keyword = Array.isArray(value) ? 'unevaluatedItems' : 'unevaluatedProperties';
  const forRest = schema.rules[keyword];
  if (!forRest) return true;
  const all = withInner([schema], (it) => [
    ...branchesMet(it, value),
    ...(it.rules.if && accepts(it.rules.if, value) ? [it.rules.if] : []),
  ]);
  if (all.slice(1).some(({ rules }) => rules[keyword])) return true;
  const isEvaluated = (step: string | number, part: unknown): boolean =>
    all.some(
      (it) =>
        schemasUnder(it, step).length > 0 ||
        (typeof step === 'number' && it.rules.contains && accepts(it.rules.contains, part)),
    );
  for (const [step, part] of partsOf(value))
    if (!isEvaluated(step, part) && !accepts(forRest, part)) return false;
  return true;
}
