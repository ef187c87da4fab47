import type { UnownedCalls } from '../history/history.js';
import type { Callable } from '../../platform/call-site.js';

// The runners' glue is bundled apart from the core, and reaches into it through these keys.

/** On a `WebMock`: gives the reports of its unmatched requests, and forgets them. */
export const TAKE_UNMATCHED: unique symbol = Symbol.for('webmocks.takeUnmatched');

/** On a `WebMock`: prints the reports of its unmatched requests, after a test that has passed. */
export const PRINT_UNMATCHED: unique symbol = Symbol.for('webmocks.printUnmatched');

/** On a `WebMock`: ends what lasts until a reset, such as a recording, so that `verify()` hears how it went. */
export const END_FEATURES: unique symbol = Symbol.for('webmocks.endFeatures');

/** On a `WebMock`: gives the requests in flight their moment, after a test. */
export const LET_FINISH: unique symbol = Symbol.for('webmocks.letFinish');

/** On a `WebMock`: what runs its option `defaults`. */
export const DEFAULTS: unique symbol = Symbol.for('webmocks.defaults');

/** On a `WebMock`: takes the test that is using it, or `undefined` when that has ended. */
export const SET_TEST: unique symbol = Symbol.for('webmocks.setTest');

/** On a `WebMock`: what it has asked of connections. */
export const NETWORK: unique symbol = Symbol.for('webmocks.network');

/** On a `WebMock`: the parts on which `setupServer` builds. */
export const PARTS: unique symbol = Symbol.for('webmocks.parts');

/** On a `WebMock`: does what `reset()` does, and calls back where that cuts the requests in flight. */
export const CLEAR: unique symbol = Symbol.for('webmocks.clear');

export interface RunningTest {
  /** What else to do about an origin that is not intercepted. */
  readonly adviceOnOrigins?: string;
  readonly unowned?: UnownedCalls | undefined;
  hasFailed(): boolean;
  /** Whether the test skipped the rest of itself. Under Jest a test cannot. */
  wasSkipped?(): boolean;
  /** `names` are those of its suites and its own. Other tests of the file may have the very same. */
  identify(): { file: string; names: string[]; namesakesBefore: number };
}

export const VERDICT: unique symbol = Symbol.for('webmocks.verdict');

export interface Verdict {
  /** `undefined` if an upload in progress or a dropped or unreadable request could tip it, which fails either way. */
  readonly holds: boolean | undefined;
  report(negated: boolean): string;
  /** To be called if the test goes on. `verify()` then fails should a request that is on its way overturn the verdict. */
  accept(negated: boolean, callee: Callable): void;
}

export interface Judged {
  /** `times` is as for `wasRequestedTimes`. */
  [VERDICT](times: unknown): Verdict;
}
