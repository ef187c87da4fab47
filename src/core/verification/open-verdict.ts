import type { RequestRecord } from '../../http/request/request-record.js';
import { type Callable, CallSite, locationOf } from '../../platform/call-site.js';
import { messageOf } from '../../platform/kinds.js';
import { describeCall } from '../reporting/describe.js';
import type { BegunRequest } from '../reporting/server-state.js';
import { assemble, some } from '../reporting/text.js';
import { userFrames } from './user-frames.js';
import type { LateCheck, Problem } from './verifier.js';

/** Enough to get past a runner's `expect` to the test. */
const STACK_DEPTH = 12;

/** What has become of the requests that were on their way when an assertion was made. */
export interface Latecomers {
  readonly arrived: readonly RequestRecord[];
  /** How many may yet arrive. */
  readonly unknown: number;
}

/** An assertion made again, with the latecomers. */
export interface Rejudged {
  /** `undefined` if that cannot be known. */
  readonly passes: boolean | undefined;
  /** Such as "POST /hook not to be requested". */
  claim(): string;
  report(): string;
}

/** An assertion that has passed, and that a request on its way may yet break. */
export class OpenVerdict implements LateCheck {
  readonly #awaited: readonly BegunRequest[];
  readonly #rejudge: (latecomers: Latecomers) => Rejudged;
  readonly #site: CallSite;

  /** `callee` is the function that the user, or a runner's `expect`, has called. */
  constructor(
    awaited: readonly BegunRequest[],
    rejudge: (latecomers: Latecomers) => Rejudged,
    callee: Callable,
  ) {
    this.#awaited = awaited;
    this.#rejudge = rejudge;
    this.#site = new CallSite(callee, { depth: STACK_DEPTH });
  }

  get isWaiting(): boolean {
    return this.#awaited.some(isUnknown);
  }

  outcome(end?: string): Problem | 'passes' | 'open' {
    const unknown = this.#awaited.filter(isUnknown);
    const arrived = this.#awaited.flatMap((request) => (isUnknown(request) ? [] : (request.arrived() ?? [])));
    try {
      const verdict = this.#rejudge({ arrived, unknown: unknown.length });
      if (verdict.passes) return unknown.length === 0 || end !== undefined ? 'passes' : 'open';
      if (verdict.passes === false || unknown.length === 0) return this.#problem(verdict.report());
      return end === undefined ? 'open' : this.#problem(undecidedReport(verdict.claim(), unknown, end));
    } catch (error) {
      return { ...this.#problem(`Its predicate threw: ${messageOf(error)}`), cause: { error } };
    }
  }

  #problem(report: string): Problem {
    const inUserCode = userFrames(this.#site.frames);
    const frames = inUserCode.length > 0 ? inUserCode : this.#site.frames;
    const headline = `The assertion at ${locationOf(frames[0])} also answers for the requests that were on their way when it was made.`;
    return { message: `${assemble([headline])}\n\n${report}`, frames };
  }
}

/** Whether a request has neither entered the history nor turned out never to come. */
function isUnknown(request: BegunRequest): boolean {
  const record = request.arrived();
  return record ? !record.isRecorded || record.deciding !== undefined : request.isOnItsWay();
}

export function undecidedReport(claim: string, unknown: readonly BegunRequest[], end: string): string {
  const calls = some(unknown, 3, ({ outline }) => describeCall(outline, 120));
  return assemble([
    `Expected ${claim}, but that cannot be known: at ${end}, the server was still waiting for ${calls}.`,
    "Await the client's call, or webMock.idle(), before the assertion.",
  ]);
}
