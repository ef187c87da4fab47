import type { GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from 'graphql';
import { stepInto } from '../../../core/matching/expected.js';
import { isRecord } from '../../../platform/kinds.js';
import { load } from '../../../platform/load.js';
import type { Operation } from '../operation.js';
import type { Data } from './execution.js';
import { aliasesIn, typesWithKeysOf } from './object-types.js';

const MAX_FOUND = 20;
const INTROSPECTION = ['__typename', '__schema', '__type'];

/** The keys of a result's data, selected or not, that are neither a field of the schema nor an alias for one. In words. */
export function unknownFieldsIn(data: Data, operation: Operation, schema: GraphQLSchema): string[] {
  const { getNamedType, isLeafType } = load('graphql');
  const aliases = aliasesIn(operation.document);
  const found: string[] = [];

  const visit = (value: unknown, types: readonly GraphQLNamedType[], at: string): void => {
    if (found.length >= MAX_FOUND) return;
    if (Array.isArray(value)) value.forEach((item, i) => visit(item, types, stepInto(at, i)));
    if (!isRecord(value)) return;
    const owners = typesThatMayBe(value, types, schema);
    if (owners.length > 1 && typesWithKeysOf(value, owners, aliases).length === 0)
      found.push(`${at}: no one type of ${types.join(' or ')} has all of its keys`);
    for (const [key, item] of Object.entries(value)) {
      const names = [key, ...(aliases.get(key) ?? [])];
      if (names.some((name) => INTROSPECTION.includes(name))) continue;
      const fields = owners.flatMap((owner) => names.flatMap((name) => owner.getFields()[name] ?? []));
      const inner = [...new Set(fields.map(({ type }) => getNamedType(type)))];
      if (inner.length === 0) {
        const typeName = (owners.length === 1 ? owners : types).join(' or ');
        found.push(`${stepInto(at, key)}: the type ${typeName} has no such field`);
      } else if (!inner.some(isLeafType)) visit(item, inner, stepInto(at, key));
    }
  };

  const root = schema.getRootType(operation.definition.operation);
  if (root) visit(data, [root], '');
  return found;
}

/** The type that an object's `__typename` names, or else each one that it could have in its place. */
function typesThatMayBe(
  value: Data,
  types: readonly GraphQLNamedType[],
  schema: GraphQLSchema,
): GraphQLObjectType[] {
  const { isAbstractType, isObjectType } = load('graphql');
  const possible = types.flatMap((type) =>
    isAbstractType(type) ? schema.getPossibleTypes(type) : [type].filter(isObjectType),
  );
  const named = possible.filter(({ name }) => name === value.__typename);
  return named.length > 0 ? named : possible;
}
