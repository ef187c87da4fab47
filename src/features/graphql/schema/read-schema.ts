import type { GraphQLSchema, IntrospectionQuery } from 'graphql';
import { parseJSONFile, readTextFile } from '../../../core/files/read-document.js';
import { wrongArgument } from '../../../platform/arguments.js';
import { declareFilePath, shortPath } from '../../../platform/file-path.js';
import { isRecord, messageOf, unwrapURL } from '../../../platform/kinds.js';
import { load, rethrowLoadFailure } from '../../../platform/load.js';
import { buildFromSDL } from './sdl.js';

export interface NamedSchema {
  /** What reports call the schema. */
  readonly name: string;
  readonly schema: GraphQLSchema;
}

const WHAT = 'useGraphQLSchema: the schema';
const MAX_KEPT = 10;
/** No path has a brace or a line break, and none starts as a definition does. */
const LOOKS_LIKE_SDL = /[{\n]|^\s*(?:$|(?:scalar|type|union|directive|interface|enum|input)\s)/;

/** Each test gives the same text again, and building a large schema takes a second. */
const built = new Map<string, GraphQLSchema>();

export function readSchema(source: unknown): NamedSchema {
  const text = unwrapURL(source);
  if (isRecord(text) && introspectionIn(text))
    return { name: 'the schema', schema: schemaOf(JSON.stringify(text), 'the schema') };
  if (typeof text !== 'string' || /^https?:/.test(text)) {
    const fix =
      typeof text === 'string'
        ? 'Nothing is ever fetched: save it as a file.'
        : 'For a GraphQLSchema, pass printSchema(schema).';
    throw wrongArgument(WHAT, 'SDL, a path, a file: URL or the result of an introspection', text, fix);
  }
  if (LOOKS_LIKE_SDL.test(text)) return { name: 'the schema', schema: schemaOf(text, 'the schema') };
  const path = declareFilePath(WHAT, source);
  return { name: shortPath(path), schema: schemaOf(readTextFile(path), shortPath(path)) };
}

function schemaOf(text: string, name: string): GraphQLSchema {
  const schema = built.get(text) ?? buildValid(text, name);
  if (built.size === MAX_KEPT) built.clear();
  built.set(text, schema);
  return schema;
}

function buildValid(text: string, name: string): GraphQLSchema {
  const { assertValidSchema, buildClientSchema } = load('graphql');
  const introspection = /^\s*\{\s*"/.test(text) ? introspectionIn(parseJSONFile(name, text)) : undefined;
  try {
    const schema = introspection ? buildClientSchema(introspection) : buildFromSDL(text);
    assertValidSchema(schema);
    return schema;
  } catch (error) {
    rethrowLoadFailure(error);
    const [at] = (error as { locations?: { line: number; column: number }[] }).locations ?? [];
    const problem = at ? `does not parse, at line ${at.line}, column ${at.column}` : 'is not a valid schema';
    throw new TypeError(
      `useGraphQLSchema: ${name} ${problem}: ${messageOf(error).split('\n\n', 5).join(' ')}`,
      { cause: error },
    );
  }
}

/** The result of an introspection, which a value may hold with or without the `data` around it. */
function introspectionIn(value: unknown): IntrospectionQuery | undefined {
  const result = isRecord(value) && isRecord(value.data) ? value.data : value;
  return isRecord(result) && isRecord(result.__schema)
    ? (result as unknown as IntrospectionQuery)
    : undefined;
}
