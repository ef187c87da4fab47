import type { GraphQLObjectType } from 'graphql';
import { addTo } from '../../../platform/kinds.js';
import { load } from '../../../platform/load.js';
import type { Document } from '../document.js';

/** For each alias in a document, the fields that it stands for. */
export type Aliases = ReadonlyMap<string, readonly string[]>;

const aliasesOf = new WeakMap<Document, Aliases>();

export function aliasesIn(document: Document): Aliases {
  const known = aliasesOf.get(document);
  if (known) return known;
  const aliases = new Map<string, string[]>();
  load('graphql').visit(document.node, {
    Field({ alias, name }) {
      if (alias) addTo(aliases, alias.value, name.value);
    },
  });
  aliasesOf.set(document, aliases);
  return aliases;
}

/** The types that an object's keys do not rule out. A key that none of them has rules out none, and is a fault of its own. */
export function typesWithKeysOf(
  value: object,
  types: readonly GraphQLObjectType[],
  aliases: Aliases,
): GraphQLObjectType[] {
  const has = (type: GraphQLObjectType, key: string): boolean =>
    [key, ...(aliases.get(key) ?? [])].some((name) => name in type.getFields());
  const telling = Object.keys(value).filter((key) => types.some((type) => has(type, key)));
  return types.filter((type) => telling.every((key) => has(type, key)));
}
