import { isRecord } from '../../platform/kinds.js';
import { undoCodings } from '../../http/request/content-coding.js';
import { pairsOf } from '../../http/request/headers-view.js';
import { parseJSON } from '../../http/request/json-body.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import {
  type Fault,
  type Head,
  type ResponseWriter,
  textResponse,
} from '../../http/response/response-writer.js';

const FRAMING = /^(?:content-.*|transfer-encoding|connection|keep-alive|trailer)$/i;

export function errorResult(message: string, extensions?: object): string {
  return JSON.stringify({ errors: [{ message, extensions }] });
}

/** A writer for each operation of a batch. When all have their answer, the batch gets them as one array. */
export function gatherInto(
  writer: ResponseWriter,
  parts: readonly RequestRecord[],
  maxBytes: number,
): ResponseWriter[] {
  const answers: { head: Head; text: string }[] = [];
  let missing = parts.length;
  const finish = (): void => {
    const statuses = new Set(answers.map(({ head }) => head.status));
    const lines = answers.flatMap(({ head }) =>
      pairsOf(head.headers).filter(([name]) => !FRAMING.test(name)),
    );
    const headers = [...new Map(lines.map((line) => [line.join(), line])).values()].flat();
    // A client hands each operation its own errors only if the batch as a whole succeeds.
    const status =
      statuses.size === 1 && !answers.some(({ head }) => head.isOwn) ? answers[0]!.head.status : 200;
    writer.send(
      ...textResponse(status, `[${answers.map(({ text }) => text).join(',')}]`, 'application/json', headers),
    );
  };

  return parts.map((part, i) => {
    let head: Head | undefined;
    const pieces: Buffer[] = [];
    const gathering: ResponseWriter = {
      get closed() {
        return writer.closed || answers[i] !== undefined;
      },
      get headSent() {
        return head !== undefined;
      },
      send(sent, body = '') {
        gathering.open(sent);
        pieces.push(Buffer.from(body));
        gathering.end();
      },
      open(sent) {
        head = sent;
        part.responseStatus = sent.status;
      },
      write(piece) {
        pieces.push(Buffer.from(piece));
        return Promise.resolve();
      },
      end() {
        if (gathering.closed) return;
        answers[i] = { head: head!, text: asResult(head!, Buffer.concat(pieces), maxBytes) };
        if (--missing === 0) finish();
      },
      fail: (fault: Fault) => writer.fail(fault),
    };
    return gathering;
  });
}

function asResult({ headers, status }: Head, sent: Buffer, maxBytes: number): string {
  const body = undoCodings(sent, headers, maxBytes);
  const text = body.cause === undefined ? body.value.toString() : body.cause;
  const json = parseJSON(text);
  return json.cause === undefined && isRecord(json.value.root)
    ? text
    : errorResult(text || `The stub answered ${status}, with no body.`);
}
