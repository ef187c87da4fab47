import { matchPath } from '../matching/path-pattern.js';
import type { Finding, RequestPattern } from '../matching/request-pattern.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { pathAimedAt, pathSlip } from './path-slips.js';
import { similarity } from './similarity.js';

/** A pattern and a request that did not meet, and how far apart they are. */
export interface NearMiss<Candidate> {
  readonly candidate: Candidate;
  readonly pattern: RequestPattern;
  readonly request: RequestRecord;
  readonly findings: readonly Finding[];
  readonly distance: number;
}

// The path says most about what a request was meant for, so no number of failed conditions outweighs
// a path that is plainly another one.
const SLIPPED_PATH = 0.5;
const OTHER_PATH = 8;
const OTHER_METHOD = 1.5;
const ALL_CONDITIONS = 3;
/** A runner-up that is this much further off than the best is noise. */
const MARGIN = 2;
const MAX_SHOWN = 3;

/** The closest candidates, closest first. Of equals, the earlier in `candidates`. */
export function nearMisses<Candidate>(
  candidates: Iterable<Candidate>,
  pairOf: (candidate: Candidate) => readonly [RequestPattern, RequestRecord],
): NearMiss<Candidate>[] {
  const best: NearMiss<Candidate>[] = [];
  for (const candidate of candidates) {
    const [pattern, request] = pairOf(candidate);
    const limit = Math.min(
      best[MAX_SHOWN - 1]?.distance ?? Infinity,
      (best[0]?.distance ?? Infinity) + MARGIN,
    );
    const head = (pattern.matchesMethod(request) ? 0 : OTHER_METHOD) + pathDistance(pattern, request);
    if (head >= limit) continue;
    const findings = pattern.explain(request);
    const distance = head + targetDistance(findings) + conditionDistance(findings);
    if (distance >= limit) continue;
    best.push({ candidate, pattern, request, findings, distance });
    best.sort((a, b) => a.distance - b.distance).splice(MAX_SHOWN);
  }
  return best.filter(({ distance }) => distance < best[0]!.distance + MARGIN);
}

function pathDistance({ path }: RequestPattern, request: RequestRecord): number {
  if (matchPath(path, request)) return 0;
  if (pathSlip(path, request)) return SLIPPED_PATH;
  return 1 + OTHER_PATH * (1 - similarity(pathAimedAt(path, request), request.canonicalPath));
}

function targetDistance(findings: readonly Finding[]): number {
  const [mismatch] = findings.find(({ condition }) => condition.isTarget)?.mismatches ?? [];
  if (!mismatch) return 0;
  const wanted = mismatch.expected?.type === 'literal' && mismatch.expected.value;
  const sent = mismatch.received?.[0];
  return (
    1 +
    OTHER_PATH * (1 - (typeof wanted === 'string' && typeof sent === 'string' ? similarity(wanted, sent) : 0))
  );
}

function conditionDistance(findings: readonly Finding[]): number {
  let sum = 0;
  for (const { mismatches } of findings) {
    if (mismatches.length > 0) sum += 0.6;
    for (const { expected, received } of mismatches) {
      const [value] = received ?? [];
      const comparable = expected?.type === 'literal' && value !== undefined && typeof value !== 'object';
      // eslint-disable-next-line @typescript-eslint/no-base-to-string
      sum += 0.02 + 0.02 * (comparable ? 1 - similarity(String(expected.value), String(value)) : 1.5);
    }
  }
  return ALL_CONDITIONS * (sum / (sum + ALL_CONDITIONS - 1));
}
