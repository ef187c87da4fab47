import type { History } from '../history/history.js';
import type { RequestPattern } from '../matching/request-pattern.js';
import type { Site } from '../../platform/call-site.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { StubHandle } from '../../http/request/web-mock-request.js';

/** What a report needs to know of a stub. */
export interface StubFacts {
  readonly handle: StubHandle;
  readonly pattern: RequestPattern;
  readonly site: Site;
  readonly hasResponse: boolean;
  /** For what is not a stub: what it is called, and why it may not answer a request that fits its pattern. */
  readonly foreign?: { readonly noun: string; readonly whyNot: string };
  /** For a stub that a feature declared: how to have it match a request that it narrowly missed. */
  readonly adviseOnMiss?: (request: RequestRecord) => string[] | undefined;
  readonly uses: number;
  /** The uses that take it through every counted step. */
  readonly usesNeeded: number;
  readonly usedUp: boolean;
  /** The stubs and history of what goes on inside the connections that it has accepted. */
  readonly inner: ServerState | undefined;
}

/** A request that a client of this thread had begun, and that had not reached the server. */
export interface BegunRequest {
  /** Its method and URL, in a record of which nothing else can be read. */
  readonly outline: RequestRecord;
  /** The request itself, once its head has reached this server. */
  arrived(): RequestRecord | undefined;
  /** Whether it has not arrived anywhere, and still may. */
  isOnItsWay(): boolean;
}

/** What reports call the records of a history. */
export interface Terms {
  readonly noun: string;
  /** The verb of the assertions, as in `wasRequested`. */
  readonly Verb: string;
}

export const REQUESTS: Terms = { noun: 'request', Verb: 'Requested' };

/** The state of a server, as assertions and reports see it. */
export interface ServerState {
  readonly history: History;
  readonly terms: Terms;
  /** What may explain a missing record, if the usual causes for a request do not apply. */
  hints?(): string[];
  /** Without `whole`, it may leave out optional stubs that were never used. */
  stubs(whole?: boolean): Iterable<StubFacts>;
  /** The requests whose body is still coming. */
  uploading(): RequestRecord[];
  onTheirWay(): BegunRequest[];
  /** Where the server is, or was last; `undefined` before its first start. */
  baseURL(): string | undefined;
  /** Whether a TLS handshake is under way. A client may have given up on it a moment ago. */
  handshaking(): boolean;
  /** The origins that it intercepts. */
  intercepted(): string[];
}
