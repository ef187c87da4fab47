import type { RequestRecord } from '../../http/request/request-record.js';
import type { ServerState } from '../reporting/server-state.js';
import { count } from '../reporting/text.js';

const MAX_KEPT = 10;

/** The unmatched requests that have one report. */
interface Group {
  /** How many of them the test has not shown that it knows of. */
  unnoticed: number;
  /** Whether there was a stub that they might have been meant for. */
  hasStubs(): boolean;
}

const groups = new WeakMap<RequestRecord, Group>();

/** To be called for a request that an assertion has matched or reported, and which is therefore no surprise. */
export function noteAsKnown(request: RequestRecord): void {
  const group = groups.get(request);
  if (group && groups.delete(request)) group.unnoticed--;
}

/** The reports of a server's unmatched requests, until a runner shows them or they are printed. */
export class UnmatchedReports {
  readonly #byReport = new Map<string, Group>();
  /** The requests whose reports are past the limit. */
  #others: Group | undefined;

  add(request: RequestRecord, report: string, state: ServerState): void {
    const isKept = this.#byReport.has(report) || this.#byReport.size < MAX_KEPT;
    const group = (isKept ? this.#byReport.get(report) : this.#others) ?? newGroup(state);
    if (isKept) this.#byReport.set(report, group);
    else this.#others = group;
    group.unnoticed++;
    groups.set(request, group);
  }

  /** Gives every report, and forgets it. */
  take(): string[] {
    const reports = [...this.#byReport.keys()];
    this.#byReport.clear();
    this.#others = undefined;
    return reports;
  }

  /** Writes the reports that nobody knows of to standard error. Some suites turn a call of `console` into a failure. */
  printUnnoticed(): void {
    const isNews = (group: Group | undefined): group is Group =>
      group !== undefined && group.unnoticed > 0 && group.hasStubs();
    const reports = [...this.#byReport].flatMap(([report, group]) => (isNews(group) ? report : []));
    if (isNews(this.#others))
      reports.push(`No stub matched ${count(this.#others.unnoticed, 'further request')}.`);
    this.take();
    if (reports.length === 0) return;
    const advice =
      "To make this a failure, start the server with strict: 'requests'. If it is intended, use strict: false.";
    process.stderr.write(`webmocks: ${reports.join('\n\n')}\n\n${advice}\n\n`);
  }
}

/** A stub that has been removed since counts, and so does one that was declared too late. */
function newGroup(state: ServerState): Group {
  const hasStubsNow = (): boolean => [...state.stubs()].length > 0;
  const hadStubs = hasStubsNow();
  return { unnoticed: 0, hasStubs: () => hadStubs || hasStubsNow() };
}
