export { useExample } from './sampling/answer.js';
export { useContract } from './checking/check-exchanges.js';
export type { Contract, OpenAPIOptions } from './contract.js';
export { patternFor, stubEveryOperation, stubOperation } from './operation-stubs.js';
