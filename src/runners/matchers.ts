import { refuseExtra, wrongArgument } from '../platform/arguments.js';
import { type Judged, VERDICT } from '../core/verification/runner-keys.js';

export interface RequestMatchers<Result> {
  /** The stub has answered a request, or the assertion chain matches one. */
  toHaveBeenRequested(): Result;
  /** The stub has answered so many requests, or the assertion chain matches so many. */
  toHaveBeenRequestedTimes(times: number | { atLeast?: number; atMost?: number }): Result;
}

interface MatcherState {
  readonly isNot?: boolean;
}

interface MatcherResult {
  pass: boolean;
  message(): string;
}

export const matchers = {
  toHaveBeenRequested(this: MatcherState, received: unknown, ...extra: unknown[]): MatcherResult {
    const result = judge('toHaveBeenRequested', this, received, { atLeast: 1 });
    if (extra.length > 0)
      throw new TypeError('toHaveBeenRequested takes no argument. Use toHaveBeenRequestedTimes.');
    return result;
  },
  toHaveBeenRequestedTimes(
    this: MatcherState,
    received: unknown,
    times: unknown,
    ...extra: unknown[]
  ): MatcherResult {
    const result = judge('toHaveBeenRequestedTimes', this, received, times);
    refuseExtra('toHaveBeenRequestedTimes', extra, 'For a range, pass { atLeast, atMost }.');
    return result;
  },
};

function judge(
  name: string,
  { isNot = false }: MatcherState,
  received: unknown,
  times: unknown,
): MatcherResult {
  const verdict = (received as Partial<Judged> | null | undefined)?.[VERDICT]?.(times);
  // Thrown, since `.not` would turn a failed match into a pass.
  if (!verdict)
    throw wrongArgument(`${name}: the value in expect(…)`, 'a stub or an assertion chain', received);
  if (verdict.holds === !isNot) verdict.accept(isNot, judge);
  return { pass: verdict.holds ?? isNot, message: () => verdict.report(isNot) };
}
