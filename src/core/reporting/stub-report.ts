import { isPreflight } from '../../http/request/preflight.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { StubHandle } from '../../http/request/web-mock-request.js';
import { missLines } from './assertion-report.js';
import { checklist } from './checklist.js';
import { describeCall, describeRequest, describeTarget } from './describe.js';
import { CORS_FIX } from './fixes.js';
import { forgottenResponse } from './hints.js';
import { type NearMiss, nearMisses } from './near-miss.js';
import { stubToPaste } from './paste-stub.js';
import type { ServerState, StubFacts } from './server-state.js';
import { assemble, count, some, times } from './text.js';

export function describeStub({ pattern, site }: StubFacts): string {
  const anyTarget = pattern.method === '*' && pattern.path.type === 'any' && pattern.title === undefined;
  return `${anyTarget ? 'for any method and path' : describeTarget(pattern)}, declared at ${site.toString()}`;
}

/** A report as the body of a response. Lenient clients look for XML anywhere in it, and could find their own. */
export function asResponseBody(report: string): string {
  return `${report.replace(/<(?=[\p{L}_/?!])(?![\da-f]{2}[ >]|[A-Z][a-z]+>(?<=Any<\w+>))/gu, '‹')}\n`;
}

/** The report for a request that got 501, or that Node's parser refused. */
export function unmatchedReport(request: RequestRecord, state: ServerState): string {
  if (request.responseStatus !== undefined && request.responseStatus !== 501)
    return assemble([`No stub could answer ${describeCall(request, 300)}: ${request.bodyFault}.`]);
  const stubs = [...state.stubs()].reverse();
  const closest = nearMisses(stubs, (stub) => [stub.pattern, request]);
  const lines = [`No stub matched ${describeCall(request, 300)}.`];
  if (stubs.length === 0)
    lines.push('', 'No stubs are declared. Declare them before the request, and again after a reset().');
  if (isPreflight(request)) lines.push('', `This is a CORS preflight. ${CORS_FIX}`);
  closest.forEach((miss, i) => {
    const stub = miss.candidate;
    const rank = i === 0 ? `Closest ${stub.foreign?.noun ?? 'stub'}` : 'Next';
    lines.push('', `${rank}: ${describeStub(stub)}`, ...checklist(miss, i > 0));
    if (stub.foreign && miss.distance === 0 && !stub.usedUp) lines.push(`  ${stub.foreign.whyNot}`);
    if (stub.usedUp)
      lines.push(`  ✗ uses    used up: it has answered ${times(stub.uses)}, which is its limit`);
    lines.push(...forgottenResponse(stub, miss));
  });
  const advice = closest
    .filter(({ candidate }) => !candidate.usedUp)
    .map(({ candidate }) => candidate.adviseOnMiss?.(request))
    .find(Boolean);
  if (advice) lines.push('', ...advice);
  const others = stubs.filter((stub) => !closest.some(({ candidate }) => candidate === stub)).reverse();
  if (others.length > 0)
    lines.push('', `Other stubs: ${some(others, 8, ({ pattern }) => describeTarget(pattern))}`);
  return assemble(lines, [
    '',
    `To answer this ${state.terms.noun}:`,
    `  ${request.wording?.stubToPaste(request) ?? stubToPaste(request)}`,
  ]);
}

/** The report for a stub that has answered less often than it should. */
export function unusedStubReport(stub: StubFacts, state: ServerState): string {
  const outcome =
    stub.uses === 0
      ? 'was never used'
      : `answered ${stub.uses} of the ${count(stub.usesNeeded, state.terms.noun)} it expects`;
  return stubCountReport(`The stub ${describeStub(stub)}, ${outcome}.`, stub, true, state);
}

export function stubCountReport(
  headline: string,
  stub: StubFacts,
  tooFew: boolean,
  state: ServerState,
): string {
  const answered = state.history.answeredBy(stub.handle);
  const lines =
    answered.length > 0 ? [headline, '', `Answered: ${some(answered, 8, describeRequest)}`] : [headline];
  if (!tooFew) return assemble(lines);

  const mayBeDefault = (rival: StubHandle): boolean => {
    const { path } = stub.pattern;
    const isBroad = path.type !== 'literal' && path.type !== 'template';
    return (
      isBroad ||
      [...state.stubs()].some((it) => it.handle === rival && it.pattern.path.source === path.source)
    );
  };
  const remark = (miss: NearMiss<unknown>): string[] => {
    if (miss.distance > 0) return forgottenResponse(stub, miss);
    const rival = miss.request.stub;
    if (!rival)
      return [
        '  It fits, but no stub answered it: it was cut off, or came before this stub was declared or after it was used up.',
      ];
    return [
      `  It fits, but was answered by the stub ${rival.toString()}.`,
      '  That one ranks higher, or this one was declared after the request. withPriority(n) changes the rank.',
      ...(mayBeDefault(rival)
        ? ['  If this one is a default that a test may override, add optional() to it.']
        : []),
    ];
  };
  return assemble([...lines, ...missLines(stub.pattern, answered, state, remark)]);
}
