// The runners' matchers are bundled apart from the core, and reach a stub or chain through this key.

export const VERDICT: unique symbol = Symbol.for('webmocks.verdict');

export interface Verdict {
  /** `undefined` if an upload in progress or a dropped request could tip it, which fails either way. */
  readonly holds: boolean | undefined;
  report(negated: boolean): string;
}

export interface Judged {
  /** `times` is as for `wasRequestedTimes`. */
  [VERDICT](times: unknown): Verdict;
}
