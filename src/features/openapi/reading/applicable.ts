import { isRecord } from '../../../platform/kinds.js';
import type { Schema } from './schema.js';

/** These schemas and all within them that apply to the same value. `choose` picks among a schema's branches. */
export function withInner(
  schemas: readonly Schema[],
  choose: (schema: Schema) => readonly Schema[],
): Schema[] {
  const all = new Map<unknown, Schema>();
  const add = (schema: Schema): unknown => all.has(schema.place.value) || all.set(schema.place.value, schema);
  schemas.forEach(add);
  for (const schema of all.values()) [...(schema.rules.allOf ?? []), ...choose(schema)].forEach(add);
  return [...all.values()];
}

export function everyBranch({ rules }: Schema): Schema[] {
  return [...(rules.oneOf ?? []), ...(rules.anyOf ?? []), ...listOf(rules.then), ...listOf(rules.else)];
}

/** The branch that a value names by the schema's discriminator. */
export function taggedBranch({ discriminator }: Schema, value: unknown): Schema | undefined {
  if (!discriminator || !isRecord(value)) return undefined;
  return discriminator.branches.find(({ tags }) => tags.includes(value[discriminator.property]))?.schema;
}

/** The items of an array or the properties of an object, each with its index or key. */
export function partsOf(value: unknown): Iterable<[step: string | number, part: unknown]> {
  if (Array.isArray(value)) return value.entries();
  return isRecord(value) ? propertiesOf(value) : [];
}

/** `Object.entries` would hold a pair for every key at once. */
function* propertiesOf(value: Record<string, unknown>): Iterable<[string, unknown]> {
  for (const key of Object.keys(value)) yield [key, value[key]];
}

/** What one schema says of the value under a key or at an index. */
export function schemasUnder({ rules }: Schema, step: string | number): Schema[] {
  if (typeof step === 'number') return listOf(rules.prefixItems?.[step] ?? rules.items);
  const { properties, patternProperties } = rules;
  const found = properties && Object.hasOwn(properties, step) ? listOf(properties[step]) : [];
  if (patternProperties) {
    for (const [pattern, schema] of Object.entries(patternProperties))
      if (new RegExp(pattern, 'u').test(step)) found.push(schema);
  }
  return found.length > 0 ? found : listOf(rules.additionalProperties);
}

function listOf(schema: Schema | undefined): Schema[] {
  return schema ? [schema] : [];
}

/** What all of these say of the value under a key or at an index. */
export function allUnder(all: readonly Schema[], step: string | number): Schema[] {
  return all.flatMap((schema) => schemasUnder(schema, step));
}

/** Whether these schemas, with their inner ones, name a type or imply it. */
export function mayBe(type: 'array' | 'object', all: readonly Schema[]): boolean {
  return all.some(
    ({ rules }) =>
      rules.type?.includes(type) ??
      Boolean(
        type === 'array'
          ? (rules.items ?? rules.prefixItems)
          : (rules.properties ?? rules.additionalProperties),
      ),
  );
}

export function mayBeStructure(all: readonly Schema[]): boolean {
  return mayBe('object', all) || mayBe('array', all);
}

/** What these schemas say of the JSON that a string holds. */
export function contentSchemasOf(all: readonly Schema[]): Schema[] {
  const described = all.filter(({ place }) => place.at('contentSchema').exists);
  return described.map(({ place, schemas }) => schemas.at(place.at('contentSchema')));
}
