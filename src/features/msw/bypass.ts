import type { Core } from '../../core/dispatch/core.js';
import { sendError, type Stage } from '../../core/dispatch/dispatcher.js';
import { describeRequest } from '../../core/reporting/describe.js';
import { pairsOf } from '../../http/request/headers-view.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { Action } from '../../core/stubs/stub-entry.js';
import { copyRequest } from './copy-request.js';

/** msw's `bypass()` adds this to `Accept`. */
const MARK = /(?:,\s*)?msw\/passthrough/;
/** Up to msw 2.6.3, it sets this header to `bypass` instead. */
const OLD_MARK = 'x-msw-intention';

const ownStages = new WeakSet<Stage>();

/** Until `reset()`, sends what a handler has marked with `bypass()` to the real origin, past the stubs and the history. */
export function honourBypass({ dispatcher, verifier }: Core, passThrough: () => Action): void {
  if (dispatcher.stages.some((stage) => ownStages.has(stage))) return;
  const stage: Stage = (request, writer, next) => {
    if (!isBypass(request)) return next(request, writer);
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

export function isBypass(request: RequestRecord): boolean {
  return (
    request.headerValues('accept').some((value) => MARK.test(value)) ||
    request.headerValues(OLD_MARK).includes('bypass')
  );
}

export function withoutMark(marked: RequestRecord): RequestRecord {
  const lines = pairsOf(marked.headerLines).flatMap(([name, value]) => {
    if (name.toLowerCase() === OLD_MARK) return [];
    return [name, name.toLowerCase() === 'accept' ? value.replace(MARK, '') || '*/*' : value];
  });
  return copyRequest(marked, lines);
}
