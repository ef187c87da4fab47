import type { Place } from './place.js';
import { unicodePattern } from './regexp.js';

/** The keywords of JSON Schema 2020-12 that hold other schemas. */
export interface Subschemas<Schema> {
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  not?: Schema;
  if?: Schema;
  then?: Schema;
  else?: Schema;
  dependentSchemas?: Record<string, Schema>;
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  additionalProperties?: Schema;
  unevaluatedProperties?: Schema;
  propertyNames?: Schema;
  prefixItems?: Schema[];
  items?: Schema;
  unevaluatedItems?: Schema;
  contains?: Schema;
}

const FOR_PARTS = [
  'additionalProperties',
  'unevaluatedProperties',
  'propertyNames',
  'unevaluatedItems',
  'contains',
] as const;

/** The subschemas that apply to the same value as the schema at `place`. */
export function forSameValue<Schema>(place: Place, make: (place: Place) => Schema): Subschemas<Schema> {
  const found: Subschemas<Schema> = {};
  for (const key of ['allOf', 'anyOf', 'oneOf'] as const) {
    const list = place.at(key).items().map(make);
    if (list.length > 0) found[key] = list;
  }
  for (const key of ['not', 'if', 'then', 'else'] as const)
    if (place.at(key).exists) found[key] = make(place.at(key));
  const dependent = [...place.at('dependentSchemas').members(), ...place.at('dependencies').members()];
  const schemas = dependent.filter(({ value }) => !Array.isArray(value));
  return { ...found, dependentSchemas: byName(schemas, make) };
}

/** The subschemas that apply to a value's keys, properties and items. */
export function forParts<Schema>(place: Place, make: (place: Place) => Schema): Subschemas<Schema> {
  const found: Subschemas<Schema> = {
    properties: byName(place.at('properties').members(), make),
    patternProperties: byName(place.at('patternProperties').members(), make, (it) =>
      unicodePattern(it.key, it),
    ),
  };
  for (const key of FOR_PARTS) if (place.at(key).exists) found[key] = make(place.at(key));
  const isOldTuple = Array.isArray(place.get('items'));
  const first = place.at(isOldTuple ? 'items' : 'prefixItems');
  const rest = place.at(isOldTuple ? 'additionalItems' : 'items');
  if (first.exists) found.prefixItems = first.items().map(make);
  if (rest.exists) found.items = make(rest);
  return found;
}

function byName<Schema>(
  places: readonly Place[],
  make: (place: Place) => Schema,
  nameOf = (place: Place): string => place.key,
): Record<string, Schema> | undefined {
  return places.length > 0 ? Object.fromEntries(places.map((it) => [nameOf(it), make(it)])) : undefined;
}
