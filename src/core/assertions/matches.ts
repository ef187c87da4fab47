import { type RequestPattern, Undecided } from '../matching/request-pattern.js';
import type { Doubt } from '../reporting/assertion-report.js';
import type { Params, RequestRecord } from '../../http/request/request-record.js';
import { viewOf } from '../../http/request/request-view.js';
import type { WebMockRequest } from '../../http/request/web-mock-request.js';
import { noteAsKnown } from '../verification/unmatched-reports.js';

/** The requests that match a pattern, each with the parameters that this pattern finds in it. */
export class Matches {
  readonly records: RequestRecord[] = [];
  /** Those of which it cannot be known. */
  readonly doubts: Doubt[] = [];
  readonly #params: Params[] = [];
  readonly #pattern: RequestPattern;

  constructor(pattern: RequestPattern) {
    this.#pattern = pattern;
  }

  /** Keeps those that match. Throws what a predicate throws. */
  consider(requests: readonly RequestRecord[]): this {
    for (const request of this.#pattern.unitsOf(requests)) {
      const outcome = this.#pattern.judge(request);
      if (outcome instanceof Undecided) this.doubts.push({ request, cause: outcome.cause });
      else if (outcome) {
        noteAsKnown(request);
        this.records.push(request);
        this.#params.push(outcome);
      }
    }
    return this;
  }

  /** A copy that has considered these requests too. */
  plus(requests: readonly RequestRecord[]): Matches {
    const copy = new Matches(this.#pattern);
    for (const record of this.records) copy.records.push(record);
    for (const params of this.#params) copy.#params.push(params);
    for (const doubt of this.doubts) copy.doubts.push(doubt);
    return copy.consider(requests);
  }

  last(): WebMockRequest {
    return viewOf(this.records.at(-1)!, this.#params.at(-1));
  }

  all(): WebMockRequest[] {
    return this.records.map((request, i) => viewOf(request, this.#params[i]));
  }
}
