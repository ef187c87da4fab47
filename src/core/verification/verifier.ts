import { type Callable, type Site, framesOf, locationOf } from '../../platform/call-site.js';
import { clip } from '../../platform/clip.js';
import { isThenable, messageOf } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { combine, escapeControls } from '../reporting/text.js';
import { failure } from './failure.js';
import { userFrames } from './user-frames.js';

/** Something that went wrong out of the test's sight. */
export interface Problem {
  readonly message: string;
  /** The stack of the line at fault, if one is. */
  readonly frames?: readonly string[];
  readonly cause?: { error: unknown };
}

/** Something that is a problem if it is still so when `verify()` looks, such as an unfinished assertion. */
export interface PendingCheck {
  problem(): Problem | undefined;
}

/** A check that waits for requests on their way, and so may outlast a call of `verify()`. */
export interface LateCheck {
  readonly isWaiting: boolean;
  /** With an `end`, such as `'reset()'`, no more requests will come, and the outcome is never `'open'`. */
  outcome(end?: string): Problem | 'passes' | 'open';
}

const MAX_KEPT = 100;
const MAX_ERROR_LINES = 30;

/** Collects problems until `verify()` throws them, each once. */
export class Verifier {
  readonly pendingChecks = new Set<PendingCheck>();
  readonly lateChecks = new Set<LateCheck>();
  #problems: Problem[] = [];
  #notKept = 0;

  get hasProblems(): boolean {
    return this.#problems.length > 0;
  }

  /** Takes a function, so that the thousandth report of a kind is never written. */
  add(describe: () => Problem): void {
    if (this.#problems.length < MAX_KEPT) this.#problems.push(describe());
    else this.#notKept++;
  }

  /** An error from a user's callback. `what` names the callback, and `site` is where it was handed over. */
  addError(what: string, error: unknown, site: Pick<Site, 'frames'>): Problem {
    const inUserCode = userFrames(framesOf(error));
    const lines = builtin('node:util')
      .stripVTControlCharacters(messageOf(error))
      .split('\n', MAX_ERROR_LINES);
    const thrownAt = inUserCode[0] ? `, thrown at ${locationOf(inUserCode[0])}` : '';
    const problem = {
      message: [
        escapeControls(`Error in ${what}${thrownAt}:`),
        ...lines.map((line) => `  ${escapeControls(clip(line, 500))}`),
      ].join('\n'),
      frames: inUserCode.length > 0 ? inUserCode : site.frames,
      cause: { error },
    };
    // The first error is kept even past the limit, since it is the cause that `verify()` gives.
    if (this.#problems.some(({ cause }) => cause)) this.add(() => problem);
    else this.#problems.push(problem);
    return problem;
  }

  /** Runs a user's callback whose error, thrown or as a rejection, changes nothing else. */
  watch(what: () => string, site: Site, callback: () => unknown): void {
    const report = (error: unknown): unknown => this.addError(what(), error, site);
    try {
      const result = callback();
      if (isThenable(result)) result.then(undefined, report);
    } catch (error) {
      report(error);
    }
  }

  /** Keeps the problems so far for `verify()`. The returned function takes away those that have come since. */
  drawLine(): () => Problem[] {
    this.#settleChecks();
    const kept = this.#problems.length;
    const notKept = this.#notKept;
    return () => {
      this.#notKept = notKept;
      return this.#problems.splice(kept);
    };
  }

  /** Whether an assertion has yet to hear of a request that was on its way. */
  get hasOpenVerdict(): boolean {
    return [...this.lateChecks].some(({ isWaiting }) => isWaiting);
  }

  /** Makes a problem of each late check that has failed. With an `end`, also of each that is still undecided. */
  closeVerdicts(end?: string): void {
    for (const check of this.lateChecks) {
      const outcome = check.outcome(end);
      if (outcome !== 'open') this.lateChecks.delete(check);
      if (typeof outcome === 'object') this.add(() => outcome);
    }
  }

  verify(caller: Callable): void {
    this.closeVerdicts();
    if (this.#problems.length + this.pendingChecks.size === 0) return;
    this.#settleChecks();
    const problems = this.#problems.sort((a, b) => Number(!a.cause) - Number(!b.cause));
    const total = problems.length + this.#notKept;
    this.#problems = [];
    this.#notKept = 0;
    if (total === 0) return;
    const frames = problems.find((problem) => problem.frames?.length)?.frames;
    throw failure(
      combine(
        problems.map(({ message }) => message),
        total,
      ),
      frames ?? caller,
      problems[0]!.cause,
    );
  }

  #settleChecks(): void {
    for (const check of this.pendingChecks) {
      const problem = check.problem();
      if (problem) this.#problems.push(problem);
    }
    this.pendingChecks.clear();
  }
}
