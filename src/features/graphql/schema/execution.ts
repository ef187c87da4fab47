import type {
  GraphQLAbstractType,
  GraphQLLeafType,
  GraphQLObjectType,
  GraphQLOutputType,
  GraphQLResolveInfo,
  GraphQLSchema,
} from 'graphql';
import { stepInto } from '../../../core/matching/expected.js';
import { pathText } from '../../../core/matching/json/selector.js';
import { isRecord } from '../../../platform/kinds.js';
import { load } from '../../../platform/load.js';
import { describeValue } from '../../../core/reporting/describe.js';
import { copyJSON } from '../../../http/request/json-body.js';
import type { Variables } from '../document.js';
import type { Operation } from '../operation.js';
import { type Aliases, aliasesIn, typesWithKeysOf } from './object-types.js';

export type Data = Record<string, unknown>;

/** What an execution needs beside the schema. */
export interface Resolvers {
  field(source: Data, args: Data, info: GraphQLResolveInfo): unknown;
  /** For an object with no `__typename`: of the types that select most of its keys, the one to take. */
  type(candidates: readonly Candidate[], info: GraphQLResolveInfo): Candidate | undefined;
}

export interface Candidate {
  readonly type: GraphQLObjectType;
  /** The keys that are selected for this type, and that the object lacks. */
  readonly lacking: readonly string[];
}

/** Runs an operation on given data. The faults are in words, each with its path. */
export function execute(
  schema: GraphQLSchema,
  operation: Operation,
  variables: Variables,
  root: Data,
  resolvers: Resolvers,
): { data: unknown; faults: string[] } {
  const { data, errors = [] } = load('graphql').executeSync({
    schema,
    document: operation.document.node,
    operationName: operation.name,
    variableValues: variables,
    rootValue: root,
    fieldResolver: (source: Data, args: Data, _context, info) =>
      withPlainFloats(resolvers.field(source, args, info), info.returnType),
    typeResolver: (value: Data, _context, info, type) =>
      typeof value.__typename === 'string'
        ? value.__typename
        : resolvers.type(candidatesFor(value, type, info, aliasesIn(operation.document)), info)?.type.name,
  });
  return {
    data,
    faults: errors.map(({ path = [], message }) => `${pathText(path)}: ${message.replace(/\.$/, '')}`),
  };
}

/** The key under which given data has a field: its alias, or else its name. */
export function keyFor(source: Data, { path, fieldName }: GraphQLResolveInfo): string | undefined {
  return [String(path.key), fieldName].find((key) => Object.hasOwn(source, key));
}

export function pathOf({ path }: GraphQLResolveInfo): string {
  return pathText(load('graphql').responsePathAsArray(path));
}

/** Why a value is not what a server sends for this type. The package's own serialising would turn `"1"` into 1. */
export function misfitOf(value: unknown, type: GraphQLOutputType, at: string): string | undefined {
  const { isLeafType, isListType, isNonNullType, isObjectType } = load('graphql');
  const expected = (what: string): string => `${at}: expected ${what}, received ${describeValue(value, 60)}`;
  if (isNonNullType(type)) return value === null ? expected(String(type)) : misfitOf(value, type.ofType, at);
  if (value === null) return undefined;
  if (isListType(type)) {
    if (!Array.isArray(value)) return expected(`a list, ${String(type)}`);
    return value.map((item, i) => misfitOf(item, type.ofType, stepInto(at, i))).find(Boolean);
  }
  if (isLeafType(type))
    return isSerialised(withPlainFloats(value, type), type)
      ? undefined
      : expected(type.name === 'ID' ? 'ID, as a string' : type.name);
  if (!isRecord(value)) return expected(`an object, ${type.name}`);
  const isMisnamed = isObjectType(type) && (value.__typename ?? type.name) !== type.name;
  return isMisnamed
    ? `${stepInto(at, '__typename')}: expected "${type.name}", received ${describeValue(value.__typename, 60)}`
    : undefined;
}

/** A large whole number is read as a bigint, which the package's `Float` does not take. */
function withPlainFloats(value: unknown, type: GraphQLOutputType): unknown {
  return load('graphql').getNamedType(type).name === 'Float' ? copyJSON(value, Number) : value;
}

function isSerialised(value: unknown, type: GraphQLLeafType): boolean {
  try {
    return type.serialize(value) === value;
  } catch {
    return false;
  }
}

function candidatesFor(
  value: Data,
  abstract: GraphQLAbstractType,
  info: GraphQLResolveInfo,
  aliases: Aliases,
): Candidate[] {
  const { collectSubfields } = load('graphql/execution/collectFields.js');
  const { schema, fragments, variableValues, fieldNodes } = info;
  const possible = schema.getPossibleTypes(abstract);
  const fitting = typesWithKeysOf(value, possible, aliases);
  const all = (fitting.length > 0 ? fitting : possible).map((type) => {
    const keys = [...collectSubfields(schema, fragments, variableValues, type, fieldNodes).keys()];
    const lacking = keys.filter((key) => !Object.hasOwn(value, key));
    return { type, lacking, met: keys.length - lacking.length };
  });
  const most = Math.max(...all.map(({ met }) => met));
  return all.filter(({ met }) => met === most);
}
