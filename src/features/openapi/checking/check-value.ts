import { stepInto } from '../../../core/matching/expected.js';

import { describeValue } from '../../../core/reporting/describe.js';
import { similarity } from '../../../core/reporting/similarity.js';
import { copyJSON } from '../../../http/request/json-body.js';
import { isContainer, setOwn } from '../../../platform/kinds.js';
import { allUnder, partsOf, withInner } from '../reading/applicable.js';
import type { Schema } from '../reading/schema.js';
import { accepts, branchesMet } from '../reading/validator.js';
import { MAX_VIOLATIONS, type Violation, violationsOf } from './violations.js';

type Found = Pick<Violation, 'text' | 'rule' | 'place'>;

/** All that a schema has against a value: JSON Schema's own rules, and then those that the validator lacks. The value must not change afterwards. */
export function checkValue(schema: Schema, value: unknown, at: string, exact: boolean): Violation[] {
  const rounded = withoutBigInts(value);
  const violations = violationsOf(schema, rounded, at);
  return violations.length > 0 ? violations : furtherViolations(schema, value, rounded, at, exact);
}

/** The value with each `bigint` rounded. Only the objects and arrays around one are copied. */
function withoutBigInts(value: unknown): unknown {
  if (typeof value === 'bigint') return Number(value);
  if (!isContainer(value)) return value;
  let copy: object | undefined;
  for (const [step, part] of partsOf(value)) {
    const rounded = withoutBigInts(part);
    if (rounded === part) continue;
    copy ??= Array.isArray(value) ? value.slice() : { ...value };
    setOwn(copy as Record<string, unknown>, String(step), rounded);
  }
  return copy ?? value;
}

function furtherViolations(
  schema: Schema,
  value: unknown,
  rounded: unknown,
  at: string,
  exact: boolean,
): Violation[] {
  const violations: Violation[] = [];
  const visit = (schemas: readonly Schema[], part: unknown, plain: unknown, path: string): void => {
    if (schemas.length === 0) return;
    const all = withInner(schemas, (it) => branchesMet(it, plain));
    const add = (found: Found | undefined, where: string): unknown =>
      found && violations.push({ ...found, at: where, depth: 0 });
    if (typeof part === 'bigint') all.some((it) => add(againstInteger(it, part), path));

    for (const [step, item] of partsOf(part)) {
      if (violations.length >= MAX_VIOLATIONS) return;
      if (typeof step === 'number' && !hasFurtherRules(item)) continue;
      const inner = allUnder(all, step);
      if (typeof step === 'string') add(againstKey(step, inner, all, exact), stepInto(path, step));
      if (hasFurtherRules(item))
        visit(inner, item, (plain as Record<string, unknown>)[step], stepInto(path, step));
    }
  };
  if (hasFurtherRules(value)) visit([schema], value, rounded, at);
  return violations;
}

/** The rules that the validator lacks concern only keys and large integers. */
function hasFurtherRules(value: unknown): boolean {
  return typeof value === 'bigint' || isContainer(value);
}

/** Whether `checkValue` would find nothing. It spends no time on saying why not. */
export function isValid(schema: Schema, value: unknown, exact: boolean): boolean {
  const rounded = copyJSON(value, Number);
  return accepts(schema, rounded) && furtherViolations(schema, value, rounded, '', exact).length === 0;
}

/** Whether JSON Schema's own rules accept a value, whatever OpenAPI adds to them. */
export function fits(schema: Schema, value: unknown): boolean {
  return accepts(schema, copyJSON(value, Number));
}

function againstKey(
  key: string,
  own: readonly Schema[],
  all: readonly Schema[],
  exact: boolean,
): Found | undefined {
  const { schemas } = all[0]!;
  // A server ignores a read-only property, and clients send back what they got.
  const absent = exact || schemas.absentFlag === 'writeOnly' ? own.find((it) => it.isAbsent) : undefined;
  if (absent) {
    const text = `it is there, but belongs in ${schemas.absentFlag === 'readOnly' ? 'responses' : 'requests'} only`;
    return { text, rule: schemas.absentFlag, place: absent.place };
  }
  if (!exact || own.length > 0) return undefined;
  // An object with no properties at all is free-form.
  const owner = all.find(({ rules }) => rules.properties);
  const isNamed = all.some(({ rules }) => rules.unevaluatedProperties ?? rules.required?.includes(key));
  if (!owner || isNamed) return undefined;
  const names = all.flatMap(({ rules }) => Object.keys(rules.properties ?? {}));
  return { text: `no schema declares it${didYouMean(key, names)}`, rule: 'exact', place: owner.place };
}

export function didYouMean(name: string, names: readonly string[]): string {
  const score = (it: string): number => similarity(it.toLowerCase(), name.toLowerCase());
  const [nearest] = names.filter((it) => score(it) >= 0.5).sort((a, b) => score(b) - score(a));
  return nearest === undefined ? '' : `; did you mean ${describeValue(nearest)}?`;
}

/** The validator saw it rounded. */
function againstInteger({ rules, place, schemas }: Schema, value: bigint): Found | undefined {
  const [minimum, maximum, constant] = ['minimum', 'maximum', 'const'].map((key) => place.at(key).data());
  const choices = place.at('enum').data();
  const broken = {
    'format int64':
      rules.format === 'int64' && !schemas.formats.has('int64') && BigInt.asIntN(64, value) !== value,
    minimum: typeof minimum === 'bigint' && value < minimum,
    maximum: typeof maximum === 'bigint' && value > maximum,
    const: typeof constant === 'bigint' && value !== constant,
    enum: Array.isArray(choices) && choices.some((it) => typeof it === 'bigint') && !choices.includes(value),
  };
  const rule = Object.entries(broken).find(([, isBroken]) => isBroken)?.[0];
  return rule === undefined ? undefined : { text: `${value} is not allowed`, rule, place };
}
