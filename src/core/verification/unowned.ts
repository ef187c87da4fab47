import type { RequestRecord } from '../../http/request/request-record.js';
import type { RequestPattern } from '../matching/request-pattern.js';
import type { Bounds } from '../reporting/assertion-report.js';
import type { ServerState } from '../reporting/server-state.js';
import { assemble } from '../reporting/text.js';

/** The calls that no test owns and that may match. They count only where the question is whether there was any at all. */
export function unownedMatches(
  pattern: RequestPattern,
  { atLeast, atMost }: Bounds,
  { history }: ServerState,
): RequestRecord[] {
  const asksWhetherAny = atMost === 0 || (atLeast === 1 && atMost === Infinity);
  if (!history.unowned || !asksWhetherAny) return [];
  const mayMatch = (request: RequestRecord): boolean =>
    pattern.unitsOf([request]).some((unit) => pattern.judge(unit) !== undefined);
  return history.unowned.requests().filter(mayMatch);
}

export function unownedReport(
  subject: string,
  wish: string,
  calls: readonly RequestRecord[],
  { history }: ServerState,
): string {
  return assemble([
    `Expected ${subject} ${wish}, but that cannot be known.`,
    '',
    ...(history.unowned?.describe(calls) ?? []),
  ]);
}
