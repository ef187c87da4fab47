import type { Params, RequestRecord } from '../../http/request/request-record.js';
import type { Expected } from './expected.js';

/**
 * Why a condition is asked.
 * - `screen`: predicates count as holding; one difference is enough.
 * - `decide`: everything else holds, so predicates run.
 * - `explain`: for a report; predicates count as holding, and every difference is wanted.
 */
export type Mode = 'screen' | 'decide' | 'explain';

/** One way in which a request differs from a condition. Reports put it into words. */
export interface Mismatch {
  /** The name or path of the part that differs. */
  readonly at: string;
  /** What should be there. It is missing if nothing should be. */
  readonly expected?: Expected;
  /** The values found there, if any. */
  readonly received?: readonly unknown[];
  /** How many values were found, if `received` may hold only the first of them. */
  readonly receivedCount?: number;
  /** The names found beside a missing one. */
  readonly beside?: readonly string[];
  /** The last value that a JSON path did find. */
  readonly reached?: { readonly at: string; readonly value: unknown };
  /** What the rest cannot say, such as a parser's or a schema's complaint. */
  readonly cause?: string;
  /** How the numbers were spelled that a double has rounded. */
  readonly spellings?: () => ReadonlyMap<number, string>;
  /** The part could not be read, so the condition neither holds nor differs. */
  readonly undecided?: true;
}

export const HOLDS: readonly Mismatch[] = Object.freeze([]);

/** A report shows only the first few differences; the rest serve to rank near misses. */
export const MAX_MISMATCHES = 20;

export interface Condition {
  /** The label of its line in a report. */
  readonly kind: string;
  /** The name or path that it looks at, or `''`. */
  readonly subject: string;
  /** What the subject must match. It is missing if the subject must be absent. */
  readonly expected?: Expected;
  /** A word that goes before the expected value, such as `including`. */
  readonly qualifier?: string;
  /** A condition that the user did not write adds nothing to a stub's rank, and is shown only where it fails. */
  readonly implied?: boolean;
  /** Whether the condition says which call is meant, as a path does, and so weighs as much in finding a near miss. */
  readonly isTarget?: boolean;
  readonly readsBody: boolean;
  readonly hasPredicate: boolean;
  /** Whether this and another of its kind and subject exclude each other, where their values cannot show it. */
  differsFrom?(other: Condition): boolean;
  /** For a condition that rules out every name of its kind but some: whether a request could also meet this one. */
  allows?(other: Condition): boolean;
  /** The calls that one request carries, if its pattern is to count each on its own. */
  split?(request: RequestRecord): readonly RequestRecord[];
  /** What differs; nothing if the condition holds. */
  check(request: RequestRecord, mode: Mode, params: Params): readonly Mismatch[];
}

/** Several comparisons that must all hold. Predicates run only if the rest does, and what differs outweighs a doubt. */
export function allOf(compare: (mode: Mode) => readonly Mismatch[], mode: Mode): readonly Mismatch[] {
  let mismatches = compare(mode === 'decide' ? 'screen' : mode);
  if (mismatches.length === 0 && mode === 'decide') mismatches = compare(mode);
  const certain = mismatches.filter(({ undecided }) => !undecided);
  return certain.length > 0 ? certain : mismatches;
}

/** The differences as a doubt, if there is a cause to think that what was compared is not what the client meant. */
export function doubted(mismatches: readonly Mismatch[], cause: string | undefined): readonly Mismatch[] {
  const [first] = mismatches;
  if (!first || cause === undefined) return mismatches;
  return [{ at: first.at, expected: first.expected, cause, undecided: true }];
}

/** Of candidates of which one need match, the one to report: one that might, else the one that differs least. */
export function closerOf(
  best: readonly Mismatch[] | undefined,
  next: readonly Mismatch[],
): readonly Mismatch[] {
  if (!best || best[0]!.undecided) return best ?? next;
  return next[0]!.undecided || next.length < best.length ? next : best;
}
