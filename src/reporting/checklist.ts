import { matchPath } from '../matching/path-pattern.js';
import type { RequestPattern } from '../matching/request-pattern.js';
import { clip } from '../platform/clip.js';
import { previewBody } from '../request/request-summary.js';
import { describeCondition } from './describe.js';
import { describeMismatch } from './mismatch-text.js';
import type { NearMiss } from './near-miss.js';
import { pathSlip } from './path-slips.js';

const MAX_DIFFERENCES = 5;
const MAX_HOLDING = 12;

export function line(mark: string, kind: string, text: string): string {
  return `  ${mark} ${kind.padEnd(7)} ${text}`;
}

/** A line for each part of a pattern, saying how a request fared. `brief` keeps only what failed. */
export function checklist({ pattern, request, findings }: NearMiss<unknown>, brief = false): string[] {
  const { method, path, title } = pattern;
  const lines: string[] = [];
  const holds = (kind: string, text: string): unknown =>
    brief || (title !== undefined && text === '*') || lines.push(line('✓', kind, text));

  if (pattern.matchesMethod(request)) holds('method', method);
  else lines.push(line('✗', 'method', `expected ${method}, received ${request.method}`));
  if (matchPath(path, request)) holds('path', clip(path.source, 200));
  else {
    const slip = pathSlip(path, request);
    lines.push(
      line(
        '✗',
        'path',
        `expected ${clip(path.source, 200)}, received ${clip(request.path, 200)}${slip ? ` (${slip})` : ''}`,
      ),
    );
  }

  const missed =
    lines.some((it) => it.startsWith('  ✗')) || findings.some(({ mismatches }) => mismatches.length > 0);
  let holding = 0;
  for (const { condition, mismatches } of findings) {
    for (const mismatch of mismatches.slice(0, MAX_DIFFERENCES))
      lines.push(line('✗', condition.kind, describeMismatch(condition, mismatch)));
    if (mismatches.length > MAX_DIFFERENCES) lines.push(line('✗', condition.kind, '… and more differences'));
    if (mismatches.length > 0 || brief || condition.implied || ++holding > MAX_HOLDING) continue;
    if (missed && condition.hasPredicate)
      lines.push(
        line('?', condition.kind, `${describeCondition(condition)}; a predicate runs only if the rest holds`),
      );
    else holds(condition.kind, describeCondition(condition));
  }
  if (holding > MAX_HOLDING) holds('', `… and ${holding - MAX_HOLDING} more that hold`);

  const unreadable = findings.some(({ mismatches }) =>
    mismatches.some(({ cause }) => cause?.startsWith('the body is not valid')),
  );
  if (unreadable && !brief) lines.push(`  The body was: ${previewBody(request)}`);
  return lines;
}

/** The parts of a pattern, where there is no request to hold against them. */
export function patternLines({ method, path, stated: conditions, title }: RequestPattern): string[] {
  if (conditions.length === 0) return [];
  const parts = conditions.map((condition) => line('·', condition.kind, describeCondition(condition)));
  const target = [line('·', 'method', method), line('·', 'path', clip(path.source, 200))];
  return ['', 'The pattern:', ...(title === undefined ? target : []), ...parts];
}
