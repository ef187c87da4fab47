import { refuseExtra } from '../../platform/arguments.js';
import { clip } from '../../platform/clip.js';
import { bodyConditionsOrNone, fits } from '../../core/reporting/paste-stub.js';
import { copyJSON, readJSON, wholeJSON } from '../../http/request/json-body.js';
import { type Wording, RequestRecord } from '../../http/request/request-record.js';
import { previewBody } from '../../http/request/request-summary.js';
import { unwrap } from '../../http/request/request-view.js';
import { readText } from '../../http/request/text-body.js';
import type { Bytes, WebMockRequest } from '../../http/request/web-mock-request.js';
import type { WebMockMessage, WebMockSocket } from './types.js';

const TEXT = ['content-type', 'text/plain; charset=utf-8'];
const BINARY: string[] = [];

const WORDING: Wording = {
  describe: (record, room) =>
    `message ${record.bodyFault === undefined ? clip(previewBody(record), room) : '(refused)'}`,
  stubToPaste: (record) =>
    `stubMessage()${[bodyConditionsOrNone(record)].filter(fits).join('')}.toReply('…');`,
};

/** A message as the record of a request that has only a body, so that stubs, assertions and reports take it. */
export function messageRecord(body: Buffer, isBinary: boolean, socket: WebMockSocket): RequestRecord {
  const record = new RequestRecord('MESSAGE', '/', '', isBinary ? BINARY : TEXT, '');
  // A short message is copied, since it lies in a buffer of its own, which costs far more to keep than its bytes.
  record.rawBody = record.body = body.length < 1024 ? Buffer.from(body) : body;
  record.wording = WORDING;
  record.view = new Message(record, isBinary, socket) as WebMockMessage as unknown as WebMockRequest;
  return record;
}

export function messageOf({ view }: RequestRecord): WebMockMessage {
  return view as unknown as WebMockMessage;
}

class Message implements WebMockMessage {
  readonly body: Bytes;
  readonly isBinary: boolean;
  readonly #record: RequestRecord;
  readonly #socket: WebMockSocket;

  constructor(record: RequestRecord, isBinary: boolean, socket: WebMockSocket) {
    this.body = record.body as Bytes;
    this.isBinary = isBinary;
    this.#record = record;
    this.#socket = socket;
  }

  get socket(): WebMockSocket {
    return this.#socket;
  }

  text(...none: []): string {
    refuseExtra('message.text', none);
    return unwrap('message.text', this, this.#record, this.#record.read(readText));
  }

  json<T>(...none: []): T {
    refuseExtra('message.json', none);
    return copyJSON(
      unwrap('message.json', this, this.#record, wholeJSON(this.#record.read(readJSON))).root,
    ) as T;
  }

  toString(): string {
    return previewBody(this.#record);
  }
}
