import { messageOf } from '../../platform/kinds.js';
import { undoCodings } from '../../request/content-coding.js';
import { valuesInLines } from '../../request/headers-view.js';
import { toByteText } from '../../request/percent-encoding.js';
import { isBodiless, ResponsePlan } from '../../response/response-plan.js';
import { MAX_FILE_BYTES } from '../../files/read-document.js';
import { linesOf } from './entry-request.js';
import { storedBytes, textAsBytes } from '../file/har-body.js';
import type { Entry } from '../file/har.js';
import { endToEnd, type Line, moveLinks } from '../pass-through/relayed-headers.js';
import type { Base } from '../pass-through/upstream.js';

/** These vouch for the bytes as they were sent, before a coding was undone or a secret replaced. */
const CHECKSUM = /^(?:content-(?:md5|digest)|(?:repr-)?digest|x-amz-(?:crc32|checksum-.*)|x-goog-hash)$/i;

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

  const restoreLines = (lines: Line[]): Line[] =>
    lines.map(([name, value]) => [name, replay.restore(value).replace(/[^\t\x20-\x7e\x80-\xff]/g, '')]);
  const lines = endToEnd(linesOf(response.headers).flat());
  if (response.redirectURL && valuesInLines(lines.flat(), 'location').length === 0)
    lines.push(['Location', toByteText(response.redirectURL)]);
  const type = valuesInLines(lines.flat(), 'content-type')[0] ?? response.content?.mimeType;
  const bodiless = request.method === 'HEAD' || isBodiless(response.status);
  const bytes = bodiless ? undefined : bodyOf(entry, lines.flat(), type, replay);
  const isStale = (name: string): boolean =>
    (request.method !== 'HEAD' && /^content-(?:length|encoding)$/i.test(name)) ||
    (CHECKSUM.test(name) && (!notes || Boolean(notes.placeholders)));

  plan.status = response.status;
  plan.reason = /^[\x20-\x7e]+$/.test(response.statusText ?? '') ? response.statusText : undefined;
  plan.headers = restoreLines(moveLinks(lines, replay.base, replay.origin)).filter(
    ([name]) => !isStale(name),
  );
  plan.defaultType = /^[\w.+-]+\/[\x20-\x7e]+$/.test(type ?? '') ? type : undefined;
  plan.trailers = restoreLines(linesOf(notes?.trailers)).flat();
  if (notes?.unfinished) Object.assign(plan, { body: { type: 'stream', open: () => unending(bytes) } });
  else plan.body = bytes && { type: 'bytes', bytes };
  return plan;
}

/** The client that was recorded left at this point, and the real server had not finished. */
async function* unending(bytes: Buffer | undefined): AsyncGenerator<Buffer> {
  if (bytes) yield bytes;
  await new Promise(() => undefined);
}

function bodyOf(
  { response, _webmocks: notes }: Entry,
  lines: string[],
  type: string | undefined,
  replay: Replay,
): Buffer {
  const { content = {}, status } = response;
  const lost = (why: string): Error =>
    new Error(`${why}. Export the file again with its content, or declare a stub for this request.`);
  let stored: Buffer | undefined;
  try {
    stored = storedBytes(content ?? {}, replay.harPath);
  } catch (error) {
    throw lost(`The entry cannot be replayed: ${messageOf(error).replace(/\.$/, '')}`);
  }

  if (!stored?.length && !content?.text) {
    const sizes = [content?.size, Number(valuesInLines(lines, 'content-length')[0])].filter(
      (size) => size! >= 0,
    );
    const isEmpty = sizes.length > 0 ? sizes.every((size) => size === 0) : content?.text === '';
    // Browsers never keep the body of a redirect, and no client reads it.
    if (isEmpty || (status >= 300 && status < 400)) return Buffer.alloc(0);
    throw lost('The file lacks the body of this response');
  }
  if (stored) {
    // Most tools store it decoded, and leave the header.
    const decoded = notes ? undefined : undoCodings(stored, lines, MAX_FILE_BYTES);
    if (decoded && decoded.cause === undefined) stored = decoded.value;
    else if (decoded && stored.toString('hex', 0, 4).match(/^1f8b08|^28b52ffd/))
      throw lost(`The entry cannot be replayed: ${decoded.cause}`);
    return Buffer.from(replay.restore(stored.toString('latin1')), 'latin1');
  }
  // eslint-disable-next-line no-control-regex
  if (!notes && content.text!.includes('\ufffd') && /[\0-\x08\x0e-\x1a\x1f]/.test(content.text!))
    throw lost('The body is binary, and was garbled by being stored as text');
  const text = Buffer.from(replay.restore(toByteText(content.text!)), 'latin1').toString();
  const bytes = textAsBytes(text, type);
  if (bytes) return bytes;
  throw lost(`The body does not fit the charset of ${type}`);
}
