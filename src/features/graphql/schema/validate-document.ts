import type { DocumentNode, GraphQLSchema } from 'graphql';
import { load } from '../../../platform/load.js';

/** What the specification's rules have against a document. The package's guards against costly documents are not among them. */
export function faultsOfDocument(schema: GraphQLSchema, document: DocumentNode): string[] {
  const { OverlappingFieldsCanBeMergedRule: merging, specifiedRules, validate } = load('graphql');
  const rules = specifiedRules.filter(
    (rule) => rule !== merging && rule.name !== 'MaxIntrospectionDepthRule',
  );
  // This rule compares fragments in pairs, and gives up after some hundreds with an error that points at no node.
  const conflicts = validate(schema, document, [merging]).filter(({ nodes }) => nodes !== undefined);
  return [...validate(schema, document, rules), ...conflicts].map(({ message }) => message);
}
