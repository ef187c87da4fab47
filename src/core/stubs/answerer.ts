import type { StubFacts } from '../reporting/server-state.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { ResponseWriter } from '../../http/response/response-writer.js';

/** A layer between the stubs that has to run before it knows whether it answers. */
export interface Answerer {
  /** What it holds, for reports. */
  facts(): readonly StubFacts[];
  /** Resolves with `false` to leave the request to the layers beneath. It sees to its own errors. */
  answer(request: RequestRecord, writer: ResponseWriter): Promise<boolean>;
}
