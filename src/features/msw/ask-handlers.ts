import type { RequestRecord } from '../../http/request/request-record.js';
import { unlessCancelled } from '../../http/response/cancellable.js';
import type { DeclaredHandler } from './declared-handler.js';
import type { HandlerCall } from './msw-handler.js';

export type Outcome =
  | { readonly type: 'response'; readonly declared: DeclaredHandler; readonly response: Response }
  | { readonly type: 'error'; readonly declared: DeclaredHandler; readonly error: unknown }
  /** `isMatched` says that a resolver ran, and returned nothing. */
  | { readonly type: 'none'; readonly isMatched: boolean }
  | { readonly type: 'cancelled' };

/** Runs handlers in order until one gives a response or throws, and makes that one the request's `stub`. */
export async function askHandlers(
  handlers: readonly DeclaredHandler[],
  request: RequestRecord,
  makeCall: () => HandlerCall,
): Promise<Outcome> {
  let call: HandlerCall | undefined;
  let isMatched = false;
  for (const declared of handlers) {
    if (!declared.mayAnswer(request.method)) continue;
    try {
      call ??= makeCall();
      const result = await unlessCancelled(declared.run(call), request.signal);
      if (request.signal.aborted) return { type: 'cancelled' };
      isMatched ||= Boolean(result);
      if (!result?.response) continue;
      declared.uses++;
      request.stub = declared.handle;
      return { type: 'response', declared, response: result.response };
    } catch (error) {
      request.stub = declared.handle;
      return { type: 'error', declared, error };
    }
  }
  return { type: 'none', isMatched };
}
