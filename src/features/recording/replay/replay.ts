import type { Core } from '../../../core/dispatch/core.js';
import type { Site } from '../../../platform/call-site.js';
import { describeTarget } from '../../../core/reporting/describe.js';
import { assemble, count } from '../../../core/reporting/text.js';
import { deliver } from '../../../http/response/deliver.js';
import type { ResponsePlan } from '../../../http/response/response-plan.js';
import type { Action } from '../../../core/stubs/stub-entry.js';
import type { Problem } from '../../../core/verification/verifier.js';
import type { Entry } from '../file/har.js';
import { planOf } from './entry-response.js';
import { declareStubs, type Recorded, recordedRequests, type Recording } from './recorded-requests.js';

const MAX_NAMED = 10;

/**
 * Declares optional stubs that answer from a file. While its entries are being added to, `around` has the last word
 * on each answer, and none is repeated.
 */
export function replay(
  recording: Recording,
  core: Core,
  { frames }: Site,
  around?: (entry: Entry, answer: Action) => Action,
): void {
  const all = recordedRequests(recording, core.origins);
  const unused = new Set(recording.settings.requireAll ? all : []);
  const actionOf = (recorded: Recorded): Action => {
    const answer = answerOf(recorded, recording, core);
    const action = around?.(recorded.entry, answer) ?? answer;
    return {
      ...answer,
      perform(request, writer) {
        unused.delete(recorded);
        return action.perform(request, writer);
      },
    };
  };
  declareStubs(all, core.stubs, { frames, repeats: !around, actionOf });
  if (unused.size > 0) core.verifier.pendingChecks.add({ problem: () => unusedProblem([...unused], frames) });
}

function answerOf({ entry, base }: Recorded, { path, standIns }: Recording, core: Core): Action {
  let made: { origin: string; plan: ResponsePlan } | undefined;
  const planFor = (origin: string): ResponsePlan => {
    const isName = standIns.namesOf(entry);
    const where = { origin, baseURL: core.state.baseURL() };
    return planOf(entry, {
      harPath: path,
      base,
      origin,
      restore: (text) => standIns.restore(text, isName, where),
    });
  };
  return {
    name: 'recorded answer',
    instead: 'A recorded answer cannot be changed. Declare a stub, which comes before it.',
    perform(request, writer) {
      if (made?.origin !== request.origin) made = { origin: request.origin, plan: planFor(request.origin) };
      return deliver(made.plan, request, writer);
    },
  };
}

function unusedProblem(unused: readonly Recorded[], frames: readonly string[]): Problem | undefined {
  if (unused.length === 0) return undefined;
  const lines = unused
    .slice(0, MAX_NAMED)
    .map(({ name, pattern }) => `  ${name}: ${describeTarget(pattern)}`);
  const more = unused.length > MAX_NAMED ? ['  … and more'] : [];
  const headline = `The option requireAll is set, and ${count(unused.length, 'recorded request')} never came:`;
  return {
    message: assemble([
      headline,
      ...lines,
      ...more,
      "If the code no longer sends them, record again with 'all'.",
    ]),
    frames,
  };
}
