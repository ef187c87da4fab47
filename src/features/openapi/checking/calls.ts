import type { RequestRecord } from '../../../http/request/request-record.js';
import type { StubHandle } from '../../../http/request/web-mock-request.js';
import type { Contract } from '../contract.js';
import type { Operation } from '../reading/operation.js';
import type { Route } from '../reading/router.js';

export type Call = Route & { readonly contract: Contract };

/** The operations that each request may be calling. */
export const callsOf = new WeakMap<RequestRecord, readonly Call[]>();
/** The operation for which a stub was made. */
export const operationOfStub = new WeakMap<StubHandle, Operation>();

/** The operation that a request calls. Where several fit, it is the one whose stub answered. */
export function callOf(request: RequestRecord): Call | undefined {
  const calls = callsOf.get(request) ?? [];
  const stubbed = request.stub && operationOfStub.get(request.stub);
  return calls.find(({ operation }) => operation === stubbed) ?? calls[0];
}
