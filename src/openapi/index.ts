export { useExample } from './sampling/answer.js';
export { checkExchanges } from './checking/check-exchanges.js';
export { Contract, type OpenAPIOptions } from './contract.js';
export { patternFor, stubEveryOperation, stubOperation } from './operation-stubs.js';
