import { isThenable } from '../../platform/kinds.js';
import { viewOf } from '../../http/request/request-view.js';
import type { WebMockRequest } from '../../http/request/web-mock-request.js';
import { deliverWhenDue } from '../../http/response/deliver.js';
import { applyResult } from '../../http/response/responder.js';
import type { PlainResponseBuilder } from '../../http/response/response-builder.js';
import type { ResponsePlan } from '../../http/response/response-plan.js';
import type { Action } from '../stubs/stub-entry.js';

/** Has a user's function fill in a fresh builder for each request. */
export function responderAction<Builder extends PlainResponseBuilder>(
  responder: (request: WebMockRequest, response: Builder) => unknown,
  newPlan: () => ResponsePlan,
  newBuilder: (plan: ResponsePlan) => Builder,
): Action {
  return {
    name: 'responder',
    instead: 'A responder makes the whole response. Call this on its second argument.',
    perform(request, writer) {
      const plan = newPlan();
      const builder = newBuilder(plan);
      const deliver = (): Promise<void> | undefined => deliverWhenDue(plan, request, writer);
      const send = (result: unknown): Promise<void> | undefined =>
        applyResult(result, builder, plan)?.then(deliver) ?? deliver();
      const result = responder(viewOf(request), builder);
      return isThenable(result) ? Promise.resolve(result).then(send) : send(result);
    },
  };
}
