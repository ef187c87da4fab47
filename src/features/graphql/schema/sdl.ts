import type { DefinitionNode, DocumentNode, GraphQLSchema } from 'graphql';
import { load } from '../../../platform/load.js';

/** Builds a schema from SDL as its server has it, where a framework such as Federation or AppSync declares the directives. */
export function buildFromSDL(text: string): GraphQLSchema {
  const { buildASTSchema, concatAST, parse } = load('graphql');
  const written = parse(text);
  const whole = concatAST([written, ...subgraphFields(written).map((sdl) => parse(sdl))]);
  return buildASTSchema(withOwnBases(withoutUndeclaredDirectives(whole)));
}

function withoutUndeclaredDirectives(document: DocumentNode): DocumentNode {
  const { Kind, specifiedDirectives, visit } = load('graphql');
  const declared = new Set(specifiedDirectives.map(({ name }) => name));
  for (const node of document.definitions)
    if (node.kind === Kind.DIRECTIVE_DEFINITION) declared.add(node.name.value);
  return visit(document, { Directive: ({ name }) => (declared.has(name.value) ? undefined : null) });
}

/** A subgraph extends types that only another one defines. The first such extension becomes the definition. */
function withOwnBases(document: DocumentNode): DocumentNode {
  const { isTypeDefinitionNode, isTypeExtensionNode } = load('graphql');
  const defined = new Set(document.definitions.filter(isTypeDefinitionNode).map(({ name }) => name.value));
  const definitions = document.definitions.map((node) => {
    if (!isTypeExtensionNode(node) || defined.has(node.name.value)) return node;
    defined.add(node.name.value);
    return { ...node, kind: node.kind.replace('Extension', 'Definition') } as DefinitionNode;
  });
  return { ...document, definitions };
}

/** The SDL of what Federation adds to a schema that has types with a `@key`, and that a gateway asks for. */
function subgraphFields({ definitions }: DocumentNode): string[] {
  const { Kind, isTypeDefinitionNode } = load('graphql');
  const types = definitions.filter(
    (node) => node.kind === Kind.OBJECT_TYPE_DEFINITION || node.kind === Kind.OBJECT_TYPE_EXTENSION,
  );
  const entities = types.filter(({ directives = [] }) => directives.some(({ name }) => name.value === 'key'));
  const hasThem = definitions
    .filter(isTypeDefinitionNode)
    .some(({ name }) => /^_(?:Any|Entity|Service)$/.test(name.value));
  if (entities.length === 0 || hasThem) return [];
  const roots = definitions.flatMap((node) => ('operationTypes' in node ? (node.operationTypes ?? []) : []));
  const query = roots.find(({ operation }) => `${operation}` === 'query')?.type.name.value ?? 'Query';
  return [
    'scalar _Any',
    'type _Service { sdl: String! }',
    `union _Entity = ${[...new Set(entities.map(({ name }) => name.value))].join(' | ')}`,
    `extend type ${query} { _entities(representations: [_Any!]!): [_Entity]!, _service: _Service! }`,
  ];
}
