export { declareOperation, type GraphQLOperation, type GraphQLOptions, variables } from './conditions.js';
export { readGraphQL } from './operation.js';
export { type GraphQLError, resultWithData, resultWithErrors } from './result.js';
export type { GraphQLSchemaOptions, SchemaInUse } from './schema/schema-in-use.js';
export { stubEveryOperation, stubOperation, useSchema } from './stubs.js';
