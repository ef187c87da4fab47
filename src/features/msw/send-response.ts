import { describeRequest } from '../../core/reporting/describe.js';
import { describeStub } from '../../core/reporting/stub-report.js';
import type { Verifier } from '../../core/verification/verifier.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { deliver } from '../../http/response/deliver.js';
import { applyResult } from '../../http/response/responder.js';
import { PlainResponseBuilder } from '../../http/response/response-builder.js';
import { ResponsePlan } from '../../http/response/response-plan.js';
import type { ResponseWriter } from '../../http/response/response-writer.js';
import type { DeclaredHandler } from './declared-handler.js';

/** Whether a resolver has returned `passthrough()`. */
export function isPassthrough(response: Response): boolean {
  return response.headers.get('x-msw-intention') === 'passthrough';
}

export async function sendResponse(
  response: Response,
  request: RequestRecord,
  writer: ResponseWriter,
): Promise<void> {
  const plan = new ResponsePlan();
  await applyResult(response, new PlainResponseBuilder(plan), plan, { isLengthExact: true });
  await deliver(plan, request, writer);
}

/** Keeps a handler's error for `verify()`, and returns the report. A resolver that only heeded `request.signal` has none. */
export function reportError(
  declared: DeclaredHandler,
  error: unknown,
  request: RequestRecord,
  verifier: Verifier,
): string | undefined {
  if (request.signal.aborted && (error as Error | undefined)?.name === 'AbortError') return undefined;
  const what = `the handler ${describeStub(declared)}, for ${describeRequest(request)}`;
  return verifier.addError(what, error, declared.site).message;
}
