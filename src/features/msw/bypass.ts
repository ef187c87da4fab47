import type { Core } from '../../core/dispatch/core.js';
import { sendError, type Stage } from '../../core/dispatch/dispatcher.js';
import { describeRequest } from '../../core/reporting/describe.js';
import { pairsOf } from '../../http/request/headers-view.js';
import { RequestRecord } from '../../http/request/request-record.js';
import type { Action } from '../../core/stubs/stub-entry.js';

/** msw's `bypass()` adds this to `Accept`. */
const MARK = /(?:,\s*)?msw\/passthrough/;

const ownStages = new WeakSet<Stage>();

/** Until `reset()`, sends what a handler has marked with `bypass()` to the real origin, past the stubs and the history. */
export function honourBypass({ dispatcher, verifier }: Core, passThrough: () => Action): void {
  if (dispatcher.stages.some((stage) => ownStages.has(stage))) return;
  const stage: Stage = (request, writer, next) => {
    if (!request.headerValues('accept').some((value) => MARK.test(value))) return next(request, writer);
    passThrough()
      .perform(withoutMark(request), writer)
      ?.catch((error) => {
        const { message } = verifier.addError(`bypass() of ${describeRequest(request)}`, error, {
          frames: [],
        });
        sendError(writer, message);
      });
  };
  ownStages.add(stage);
  dispatcher.stages = [stage, ...dispatcher.stages];
}

function withoutMark(marked: RequestRecord): RequestRecord {
  const lines = pairsOf(marked.headerLines).flatMap(([name, value]) =>
    name.toLowerCase() === 'accept' ? [name, value.replace(MARK, '') || '*/*'] : [name, value],
  );
  const request = new RequestRecord(
    marked.method,
    marked.requestURI,
    marked.httpVersion,
    lines,
    marked.origin,
  );
  request.rawBody = marked.rawBody;
  marked.signal.addEventListener('abort', () => request.cancel());
  return request;
}
