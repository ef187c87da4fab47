import { features } from '#features';
import { Assertion } from '../assertions/assertion.js';
import type { Contract } from '../openapi/index.js';
import { refuseExtra } from '../platform/arguments.js';
import { CallSite } from '../platform/call-site.js';
import { AssertionChain } from './assertion-chain.js';
import type { Stub } from './stub.js';

type PathParams = Readonly<Record<string, string | number | bigint | boolean>>;

/** An OpenAPI document in use. An operation is its `operationId`, or such as `'GET /orders/{id}'`. */
export class OpenAPI {
  readonly #contract: Contract;

  /** @internal */
  constructor(contract: Contract) {
    this.#contract = contract;
  }

  /**
   * Declares a stub for an operation. A response with no body gets the document's example, else a sample.
   * @example api.stub('getOrder', { id: 9 }).toRespond(404)
   */
  stub(operation: string, pathParams: PathParams = {}, ...none: []): Stub {
    refuseExtra('api.stub', none, 'Chain conditions after it, such as .withQueryParam(…).');
    return features.openapi().stubOperation(this.#contract, operation, pathParams, new CallSite(this.stub))
      .handle as Stub;
  }

  /** Declares an optional stub for every operation, beneath all others. */
  stubAll(...none: []): void {
    refuseExtra('api.stubAll', none);
    features.openapi().stubEveryOperation(this.#contract, new CallSite(this.stubAll));
  }

  /**
   * Starts an assertion on the calls of an operation.
   * @example api.assert('createOrder').withJSON('sku', 'A1').wasRequested()
   */
  assert(operation: string, pathParams: PathParams = {}, ...none: []): AssertionChain {
    refuseExtra('api.assert', none, 'Chain conditions after it, such as .withQueryParam(…).');
    const contract = this.#contract;
    const pattern = features
      .openapi()
      .patternFor('api.assert', contract, contract.document.find('api.assert', operation), pathParams);
    return new AssertionChain(new Assertion(pattern, contract.core, new CallSite(this.assert)));
  }
}
