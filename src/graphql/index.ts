export { declareOperation, type GraphQLOperation, type GraphQLOptions, variables } from './conditions.js';
export { readGraphQL } from './operation.js';
export { type GraphQLError, resultWithData, resultWithErrors } from './result.js';
export { stubOperation } from './stage.js';
