import { type Callable, CallSite } from '../../platform/call-site.js';
import { assemble } from '../reporting/text.js';
import type { PendingCheck, Problem, Verifier } from '../verification/verifier.js';

/** An assertion that has been begun and has checked nothing yet. */
export function unfinished(site: CallSite, explain: () => string): PendingCheck {
  return {
    problem: (): Problem => ({
      message: assemble([`The assertion at ${site.toString()} was never finished: ${explain()}`]),
      frames: site.frames,
    }),
  };
}

/**
 * The function that a getter such as `wasRequested` gives. Finishers are getters so that reading one without
 * calling it, which would check nothing, is noticed. `run` gets the function that the user called, for a stack to
 * start above.
 */
export function finisher<Args extends unknown[], Result>(
  name: string,
  verifier: Verifier,
  run: (callee: Callable, ...args: Args) => Result,
): (...args: Args) => Result {
  const site = new CallSite(finisher, { skip: 1 });
  const open = unfinished(site, () => `${name} is not called. Write ${name}(), with the parentheses.`);
  verifier.pendingChecks.add(open);
  return function callee(...args) {
    verifier.pendingChecks.delete(open);
    return run(callee, ...args);
  };
}
