import { features } from '#features';
import { Assertion } from '../core/assertions/assertion.js';
import type { Contract } from '../features/openapi/index.js';
import { refuseExtra } from '../platform/arguments.js';
import { CallSite } from '../platform/call-site.js';
import { AssertionChain } from './assertion-chain.js';
import type { OperationName, OperationOf, PathParamsOf, ResponsesOf } from './contract-types.js';
import type { Stub } from './stub.js';

/** An OpenAPI document in use. An operation is its `operationId`, or such as `'GET /orders/{id}'`. */
export class OpenAPI<Paths = unknown, Operations = unknown> {
  readonly #contract: Contract;

  /** @internal */
  constructor(contract: Contract) {
    this.#contract = contract;
  }

  /**
   * Declares a stub for an operation. A response with no body gets the document's example, else a sample.
   * @example api.stub('getOrder', { id: 9 }).toRespond(404)
   */
  stub<Name extends OperationName<Paths, Operations>>(
    operation: Name,
    pathParams?: PathParamsOf<OperationOf<Paths, Operations, Name>>,
  ): Stub<ResponsesOf<OperationOf<Paths, Operations, Name>>>;
  stub(operation: string, pathParams: unknown = {}, ...none: []): unknown {
    refuseExtra('api.stub', none, 'Chain conditions after it, such as .withQueryParam(…).');
    return features.openapi().stubOperation(this.#contract, operation, pathParams, new CallSite(this.stub))
      .handle;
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
  assert<Name extends OperationName<Paths, Operations>>(
    operation: Name,
    pathParams?: PathParamsOf<OperationOf<Paths, Operations, Name>>,
  ): AssertionChain;
  assert(operation: string, pathParams: unknown = {}, ...none: []): AssertionChain {
    refuseExtra('api.assert', none, 'Chain conditions after it, such as .withQueryParam(…).');
    const contract = this.#contract;
    const pattern = features
      .openapi()
      .patternFor('api.assert', contract, contract.document.find('api.assert', operation), pathParams);
    return new AssertionChain(new Assertion(pattern, contract.core, new CallSite(this.assert)));
  }
}
