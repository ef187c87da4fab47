import type { RequestRecord } from '../../http/request/request-record.js';
import type { Head, ResponseWriter } from '../../http/response/response-writer.js';

/** What the server tells of its requests, and to whom. */
export interface Handler {
  /** A whole request has come. */
  answer(request: RequestRecord, writer: ResponseWriter): void;
  /** A request has come that no stub may answer, because it is cut off or too large. */
  record(request: RequestRecord): void;
  /** Node's parser has refused a request. */
  refused(request: RequestRecord): void;
  /** The last word on a head that is about to be sent. */
  finishHead(head: Head, request: RequestRecord): Head;
  /** The head of the response has been sent. */
  responded(request: RequestRecord): void;
  /** The exchange is over, however it ended. */
  finished(request: RequestRecord): void;
  overLimit(description: string): void;
  /** Something reached the port that was not a request. */
  note(description: string): void;
}
