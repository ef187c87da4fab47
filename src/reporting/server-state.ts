import type { History } from '../history/history.js';
import type { RequestPattern } from '../matching/request-pattern.js';
import type { Site } from '../platform/call-site.js';
import type { RequestRecord } from '../request/request-record.js';
import type { StubHandle } from '../request/web-mock-request.js';

/** What a report needs to know of a stub. */
export interface StubFacts {
  readonly handle: StubHandle;
  readonly pattern: RequestPattern;
  readonly site: Site;
  readonly hasResponse: boolean;
  readonly uses: number;
  /** The uses that take it through every counted step. */
  readonly usesNeeded: number;
  readonly usedUp: boolean;
}

/** The state of a server, as assertions and reports see it. */
export interface ServerState {
  readonly history: History;
  stubs(): Iterable<StubFacts>;
  /** The requests whose body is still coming. */
  uploading(): RequestRecord[];
  /** Where the server is, or was last; `undefined` before its first start. */
  baseURL(): string | undefined;
  /** Whether a TLS handshake is under way. A client may have given up on it a moment ago. */
  handshaking(): boolean;
  /** The origins that it intercepts. */
  intercepted(): string[];
}
