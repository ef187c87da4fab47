import type { RequestPattern } from '../matching/request-pattern.js';
import type { Params, RequestRecord } from '../request/request-record.js';
import { viewOf } from '../request/request-view.js';
import type { WebMockRequest } from '../request/web-mock-request.js';

/** The requests that match a pattern, each with the parameters that this pattern finds in it. */
export class Matches {
  readonly records: RequestRecord[] = [];
  readonly #params: Params[] = [];

  constructor(private readonly pattern: RequestPattern) {}

  /** Keeps those that match. Throws what a predicate throws. */
  consider(requests: readonly RequestRecord[]): this {
    for (const request of requests) {
      const params = this.pattern.match(request);
      if (!params) continue;
      this.records.push(request);
      this.#params.push(params);
    }
    return this;
  }

  last(): WebMockRequest {
    return viewOf(this.records.at(-1)!, this.#params.at(-1));
  }

  all(): WebMockRequest[] {
    return this.records.map((request, i) => viewOf(request, this.#params[i]));
  }
}
