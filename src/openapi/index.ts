export { useExample } from './answer.js';
export { checkExchanges } from './check-exchanges.js';
export { Contract, type OpenAPIOptions } from './contract.js';
export { patternFor, stubEveryOperation, stubOperation } from './operation-stubs.js';
