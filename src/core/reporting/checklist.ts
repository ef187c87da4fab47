import { matchPath } from '../matching/path-pattern.js';
import type { Finding, RequestPattern } from '../matching/request-pattern.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { clip } from '../../platform/clip.js';
import { previewBody } from '../../http/request/request-summary.js';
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
  const target = targetLines(pattern, request);
  const hasMissed = target.some(isFailure) || findings.some(({ mismatches }) => mismatches.length > 0);
  const lines = [...target, ...conditionLines(findings, hasMissed)];
  if (brief) return lines.filter(isFailure);
  const isUnreadable = findings.some(({ mismatches }) =>
    mismatches.some(({ cause }) => cause?.startsWith('the body is not valid')),
  );
  return isUnreadable ? [...lines, `  The body was: ${previewBody(request)}`] : lines;
}

function isFailure(text: string): boolean {
  return text.startsWith('  ✗');
}

function targetLines(pattern: RequestPattern, request: RequestRecord): string[] {
  const { method, path, title } = pattern;
  const source = clip(path.source, 200);
  // A pattern with a title of its own does not speak of what it leaves open.
  const holding = (kind: string, text: string): string[] =>
    title !== undefined && text === '*' ? [] : [line('✓', kind, text)];
  const methodLines = pattern.matchesMethod(request)
    ? holding('method', method)
    : [line('✗', 'method', `expected ${method}, received ${request.method}`)];
  if (matchPath(path, request)) return [...methodLines, ...holding('path', source)];
  const slip = pathSlip(path, request);
  const difference = `expected ${source}, received ${clip(request.path, 200)}`;
  return [...methodLines, line('✗', 'path', slip ? `${difference} (${slip})` : difference)];
}

function conditionLines(findings: readonly Finding[], hasMissed: boolean): string[] {
  const lines: string[] = [];
  let holding = 0;
  for (const finding of findings) {
    if (finding.mismatches.length > 0) lines.push(...differenceLines(finding));
    else if (!finding.condition.implied && ++holding <= MAX_HOLDING)
      lines.push(holdingLine(finding, hasMissed));
  }
  if (holding > MAX_HOLDING) lines.push(line('✓', '', `… and ${holding - MAX_HOLDING} more that hold`));
  return lines;
}

function differenceLines({ condition, mismatches }: Finding): string[] {
  const texts = mismatches.slice(0, MAX_DIFFERENCES).map((it) => describeMismatch(condition, it));
  if (mismatches.length > MAX_DIFFERENCES) texts.push('… and more differences');
  return texts.map((text) => line('✗', condition.kind, text));
}

function holdingLine({ condition }: Finding, hasMissed: boolean): string {
  const text = describeCondition(condition);
  if (!hasMissed || !condition.hasPredicate) return line('✓', condition.kind, text);
  return line('?', condition.kind, `${text}; a predicate runs only if the rest holds`);
}

/** The parts of a pattern, where there is no request to hold against them. */
export function patternLines({ method, path, stated: conditions, title }: RequestPattern): string[] {
  if (conditions.length === 0) return [];
  const parts = conditions.map((condition) => line('·', condition.kind, describeCondition(condition)));
  const target = [line('·', 'method', method), line('·', 'path', clip(path.source, 200))];
  return ['', 'The pattern:', ...(title === undefined ? target : []), ...parts];
}
