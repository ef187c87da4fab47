import type { RequestPattern } from '../matching/request-pattern.js';
import { clip } from '../../platform/clip.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { checklist, patternLines } from './checklist.js';
import { describePattern, describeRequest, describeTarget } from './describe.js';
import { hintsForMissing } from './hints.js';
import { type NearMiss, nearMisses } from './near-miss.js';
import { REQUESTS, type ServerState } from './server-state.js';
import { assemble, count, some, times } from './text.js';

/** How many requests should match. */
export interface Bounds {
  readonly atLeast: number;
  readonly atMost: number;
}

/** A request of which it cannot be known whether it matches. */
export interface Doubt {
  readonly request: RequestRecord;
  readonly cause: string;
}

/** The requests that may or may not count. */
export interface Unknowns {
  readonly uploading: readonly RequestRecord[];
  readonly dropped: number;
  readonly doubts: readonly Doubt[];
}

const MAX_LISTED = 8;

/** The bounds in words, such as "to be requested at least once". */
export function describeBounds({ atLeast, atMost }: Bounds, { terms }: ServerState, negated = false): string {
  const wish = `to be ${terms.Verb.toLowerCase()}`;
  if (atMost === 0) return negated ? wish : `not ${wish}`;
  const start = `${negated ? 'not ' : ''}${wish}`;
  if (atLeast === atMost) return `${start} exactly ${times(atLeast)}`;
  if (atMost === Infinity) return negated && atLeast === 1 ? start : `${start} at least ${times(atLeast)}`;
  return atLeast === 0 ? `${start} at most ${times(atMost)}` : `${start} ${atLeast} to ${atMost} times`;
}

/** The report for a count that is not the one wanted. `wish` is such as "to be requested at least once". */
export function countReport(
  pattern: RequestPattern,
  wish: string,
  matches: readonly RequestRecord[],
  tooFew: boolean,
  state: ServerState,
): string {
  const records = pattern.unitsOf(state.history.records);
  const outcome = describeOutcome(matches.length, records.length, state.terms.noun);
  const lines = [`Expected ${describeTarget(pattern)} ${wish}, but ${outcome}.`];
  if (matches.length > 0) lines.push('', `Matched: ${some(matches, MAX_LISTED, describeRequest)}`);
  if (tooFew) return assemble([...lines, ...missLines(pattern, matches, state)]);
  return assemble([...lines, ...patternLines(pattern), ...othersLine(records, matches)]);
}

function describeOutcome(matched: number, total: number, noun: string): string {
  if (total === 0 && matched === 0) return `no ${noun} was received`;
  if (total === 1 && matched <= 1) return `the only ${noun} ${matched === 0 ? 'did not match' : 'matched'}`;
  return `${matched === 0 ? 'none' : matched} of ${count(Math.max(total, matched), noun)} matched`;
}

/** The report for a count that the history cannot settle. */
export function doubtReport(
  subject: string,
  wish: string,
  { uploading, dropped, doubts }: Unknowns,
  { terms }: ServerState,
): string {
  if (doubts.length > 0) {
    return assemble([
      `Expected ${subject} ${wish}, but that cannot be known: ${count(doubts.length, terms.noun)} could not be read.`,
      '',
      ...doubts.slice(0, MAX_LISTED).map(({ request, cause }) => `  ? ${describeRequest(request)}: ${cause}`),
      ...(terms === REQUESTS
        ? [
            '',
            'If that is intended, narrow the pattern by method, path or header so that it leaves these out.',
          ]
        : []),
    ]);
  }
  const why =
    uploading.length > 0
      ? `${some(uploading, 3, describeRequest)} is still uploading. Await the client's call, or webMock.idle(), first`
      : `maxHistory has dropped ${count(dropped, terms.noun)}. Raise maxHistory, or call resetHistory() before the part to check`;
  return assemble([`Expected ${subject} ${wish}, but that cannot be known: ${why}.`]);
}

/** The report for `inOrder`. `found` are the requests of the steps that did come in order. */
export function orderReport(
  patterns: readonly RequestPattern[],
  found: readonly RequestRecord[],
  early: readonly RequestRecord[],
  state: ServerState,
): string {
  const failed = patterns[found.length]!;
  const outcome = early.length === 0 ? 'was not requested' : `was not requested after step ${found.length}`;
  const lines = [
    `Expected ${patterns.length} requests in order, but step ${found.length + 1}, ${describeTarget(failed)}, ${outcome}.`,
    '',
  ];
  patterns.forEach((pattern, i) => {
    const step = `${i + 1}. ${clip(describePattern(pattern), 300)}`;
    if (i < found.length) lines.push(`  ✓ ${step}: #${found[i]!.number}`);
    else if (i > found.length) lines.push(`  · ${step}`);
    else
      lines.push(
        `  ✗ ${step}${early.length > 0 ? `: only as ${some(early, 5, ({ number }) => `#${number}`)}` : ''}`,
      );
  });
  if (early.length === 0) return assemble([...lines, ...missLines(failed, [], state)]);
  const from = Math.max(0, state.history.records.indexOf(early.at(-1)!) - 4);
  return assemble([
    ...lines,
    '',
    `Received: ${from > 0 ? '…, ' : ''}${some(state.history.records.slice(from), 16, describeRequest)}`,
  ]);
}

/** The requests that came closest to a pattern, and why each missed. `remark` adds to a request's lines. */
export function missLines(
  pattern: RequestPattern,
  matches: readonly RequestRecord[],
  state: ServerState,
  remark?: (miss: NearMiss<unknown>) => string[],
): string[] {
  const matched = new Set(matches);
  const records = pattern.unitsOf(state.history.records);
  const closest = nearMisses(records.filter((it) => !matched.has(it)).reverse(), (request) => [
    pattern,
    request,
  ]);
  const lines = closest.flatMap((miss, i) => [
    '',
    `${i === 0 ? 'Closest' : 'Next'}: ${describeRequest(miss.request)}`,
    ...checklist(miss, i > 0),
    ...(remark?.(miss) ?? []),
  ]);
  return [
    ...(closest.length === 0 ? patternLines(pattern) : lines),
    ...othersLine(records, [...matches, ...closest.map(({ request }) => request)]),
    ...hintsForMissing(pattern, state),
  ];
}

function othersLine(records: readonly RequestRecord[], shown: readonly RequestRecord[]): string[] {
  const skip = new Set(shown);
  const others = records.filter((request) => !skip.has(request));
  return others.length === 0 ? [] : ['', `Also received: ${some(others, MAX_LISTED, describeRequest)}`];
}
