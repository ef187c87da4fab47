import { MAX_FILE_BYTES } from '../../../core/files/read-document.js';
import { messageOf } from '../../../platform/kinds.js';
import { undoCodings } from '../../../http/request/content-coding.js';
import { mediaTypeOf } from '../../../http/request/header-parameters.js';
import { valuesInLines } from '../../../http/request/headers-view.js';
import { toByteText } from '../../../http/request/percent-encoding.js';
import { type Body, isBodiless, ResponsePlan } from '../../../http/response/response-plan.js';
import { editPayloads } from '../fields/frames.js';
import { storedBytes, textAsBytes } from '../file/har-body.js';
import type { Entry, HarBody } from '../file/har.js';
import { CHECKSUM, endToEnd, forClientAt, type Line } from '../pass-through/relayed-headers.js';
import type { Base } from '../pass-through/upstream.js';
import { linesOf } from './entry-request.js';

export interface Replay {
  readonly harPath: string;
  readonly base: Base;
  /** The origin that the client has called. */
  readonly origin: string;
  /** Puts the values back into byte text. */
  restore(byteText: string): string;
}

/** Throws if the file lacks the body, or holds one that cannot be recovered. */
export function planOf(entry: Entry, replay: Replay): ResponsePlan {
  const { request, response, _webmocks: notes } = entry;
  const plan = new ResponsePlan();
  if (response.status <= 0) return Object.assign(plan, { fault: notes?.unfinished ? 'hang' : 'reset' });
  if (response.status < 200)
    throw new Error(
      `Its status is ${response.status}, and what followed that cannot be replayed. Declare a stub for it.`,
    );
  const lines = storedLines(response);
  const type = valuesInLines(lines.flat(), 'content-type')[0] ?? response.content?.mimeType;
  const hasBody = request.method !== 'HEAD' && !isBodiless(response.status);
  const bytes = hasBody ? bytesOf(entry, lines.flat(), type, replay) : undefined;
  const current = forClientAt(replay.origin, lines, replay.base).filter(([name, value]) =>
    stillHolds(name, value, entry, bytes),
  );
  plan.status = response.status;
  plan.reason = ifItFits(response.statusText, /^[\x20-\x7e]+$/);
  plan.headers = restoreLines(current, replay);
  plan.defaultType = ifItFits(type, /^[\w.+-]+\/[\x20-\x7e]+$/);
  plan.trailers = restoreLines(linesOf(notes?.trailers), replay).flat();
  plan.body = bodyOf(bytes, type, notes?.unfinished !== undefined);
  return plan;
}

function ifItFits(text: string | undefined, pattern: RegExp): string | undefined {
  return pattern.test(text ?? '') ? text : undefined;
}

function storedLines({ headers, redirectURL }: Entry['response']): Line[] {
  const lines = endToEnd(linesOf(headers).flat());
  const lacksLocation = valuesInLines(lines.flat(), 'location').length === 0;
  return redirectURL && lacksLocation ? [...lines, ['Location', toByteText(redirectURL)]] : lines;
}

/** Whether a header is true of the body as it is replayed. */
function stillHolds(
  name: string,
  value: string,
  { request, _webmocks: notes }: Entry,
  bytes: Buffer | undefined,
): boolean {
  if (CHECKSUM.test(name)) return notes !== undefined && (notes.checksumsHold ?? !notes.placeholders);
  if (request.method === 'HEAD' || !/^content-(?:length|encoding)$/i.test(name)) return true;
  // The client that was recorded was promised more than it waited for.
  return notes?.unfinished !== undefined && Number(value) > (bytes?.length ?? 0);
}

function restoreLines(lines: readonly Line[], replay: Replay): Line[] {
  return lines.map(([name, value]) => [name, replay.restore(value).replace(/[^\t\x20-\x7e\x80-\xff]/g, '')]);
}

function bodyOf(
  bytes: Buffer | undefined,
  type: string | undefined,
  isUnfinished: boolean,
): Body | undefined {
  const isEvents = mediaTypeOf(type) === 'text/event-stream';
  if (!isEvents && !isUnfinished) return bytes && { type: 'bytes', bytes };
  const pieces = bytes && isEvents ? eventsIn(bytes) : [bytes ?? Buffer.alloc(0)];
  return { type: 'stream', open: () => (isUnfinished ? unending(pieces) : pieces) };
}

function eventsIn(bytes: Buffer): Buffer[] {
  return bytes
    .toString('latin1')
    .split(/(?<=\n\r?\n|\r\r)(?![\r\n])/)
    .map((event) => Buffer.from(event, 'latin1'));
}

/** The client that was recorded left at this point, and the real server had not finished. */
async function* unending(pieces: readonly Buffer[]): AsyncGenerator<Buffer> {
  yield* pieces;
  await new Promise(() => undefined);
}

function bytesOf(
  { response, _webmocks: notes }: Entry,
  lines: string[],
  type: string | undefined,
  replay: Replay,
): Buffer {
  const content = response.content ?? {};
  const stored = readStored(content, replay.harPath);
  if (stored?.length) {
    const decoded = notes ? stored : undoOthersCodings(stored, lines);
    return Buffer.from(
      editPayloads(decoded.toString('latin1'), type, (it) => replay.restore(it)),
      'latin1',
    );
  }
  if (content.text) return textOf(content.text, type, notes !== undefined, replay);
  // Browsers never keep the body of a redirect, and no client reads it.
  const isRedirect = response.status >= 300 && response.status < 400;
  if (notes || isRedirect || wasEmpty(content, lines)) return Buffer.alloc(0);
  throw lost('The file lacks the body of this response');
}

function readStored(content: HarBody, harPath: string): Buffer | undefined {
  try {
    return storedBytes(content, harPath);
  } catch (error) {
    throw lost(`The entry cannot be replayed: ${messageOf(error).replace(/\.$/, '')}`);
  }
}

/** Most tools store a body decoded, and leave the header. */
function undoOthersCodings(stored: Buffer, lines: string[]): Buffer {
  const decoded = undoCodings(stored, lines, MAX_FILE_BYTES);
  if (decoded.cause === undefined) return decoded.value;
  const isStillCompressed = /^1f8b08|^28b52ffd/.test(stored.toString('hex', 0, 4));
  if (isStillCompressed) throw lost(`The entry cannot be replayed: ${decoded.cause}`);
  return stored;
}

function textOf(text: string, type: string | undefined, isOwn: boolean, replay: Replay): Buffer {
  // eslint-disable-next-line no-control-regex
  const isGarbled = !isOwn && text.includes('\ufffd') && /[\0-\x08\x0e-\x1a\x1f]/.test(text);
  if (isGarbled) throw lost('The body is binary, and was garbled by being stored as text');
  const bytes = textAsBytes(Buffer.from(replay.restore(toByteText(text)), 'latin1').toString(), type);
  if (!bytes) throw lost(`The body does not fit the charset of ${type}`);
  return bytes;
}

function wasEmpty({ size = -1, text }: HarBody, lines: string[]): boolean {
  const sizes = [size, Number(valuesInLines(lines, 'content-length')[0])].filter((it) => it >= 0);
  return sizes.length > 0 ? sizes.every((it) => it === 0) : text === '';
}

function lost(why: string): Error {
  return new Error(`${why}. Export the file again with its content, or declare a stub for this request.`);
}
