import { builtin } from '../../platform/load.js';
import { valuesInLines } from '../request/headers-view.js';
import type { RequestRecord } from '../request/request-record.js';
import type { Prepared } from './response-plan.js';

type Range = readonly [first: number, last: number];

const MAX_RANGES = 100;

/** The response to a request's `Range`, by RFC 9110. One that is malformed or out of date gets the whole. */
export function applyRange(whole: Prepared, request: RequestRecord): Prepared {
  const { length, status } = whole;
  const applies =
    request.method === 'GET' && status === 200 && length !== undefined && isCurrent(whole, request);
  const ranges = applies ? parseRanges(request.headerValues('range').join(), length) : undefined;
  if (!ranges) return whole;

  const contentRange = ([first, last]: Range): string => `bytes ${first}-${last}/${length}`;
  const sizeOf = ([first, last]: Range): number => last - first + 1;
  const read = ([start, end]: Range): Iterable<Buffer> | AsyncIterable<Buffer> =>
    whole.source?.type === 'file'
      ? builtin('node:fs').createReadStream(whole.source.path, { start, end })
      : [Buffer.from(whole.content!.slice(start, end + 1) as Buffer)];

  if (ranges.length === 0) return partial(whole, 416, 0, () => [], ['Content-Range', `bytes */${length}`]);
  if (ranges.length === 1)
    return partial(whole, 206, sizeOf(ranges[0]!), () => read(ranges[0]!), [
      'Content-Range',
      contentRange(ranges[0]!),
    ]);

  const boundary = `webmocks-${Math.random().toString(36).slice(2)}`;
  const heads = ranges.map((range) =>
    Buffer.from(
      `\r\n--${boundary}\r\nContent-Type: ${whole.contentType}\r\nContent-Range: ${contentRange(range)}\r\n\r\n`,
      'latin1',
    ),
  );
  const closing = Buffer.from(`\r\n--${boundary}--\r\n`);
  async function* parts(): AsyncGenerator<Buffer> {
    for (const [i, range] of ranges!.entries()) {
      yield heads[i]!;
      yield* read(range);
    }
    yield closing;
  }
  const size = ranges.reduce((sum, range, i) => sum + heads[i]!.length + sizeOf(range), closing.length);
  return partial(whole, 206, size, parts, ['Content-Type', `multipart/byteranges; boundary=${boundary}`]);
}

function isCurrent({ headers }: Prepared, request: RequestRecord): boolean {
  const [validator] = request.headerValues('if-range');
  if (validator === undefined) return true;
  return (
    !validator.startsWith('W/') &&
    ['etag', 'last-modified'].some((name) => valuesInLines(headers, name).includes(validator))
  );
}

/** The ranges that lie inside the body, or nothing if the header is to be ignored. */
function parseRanges(header: string, length: number): Range[] | undefined {
  const specs = /^bytes=(.+)$/i
    .exec(header)?.[1]!
    .split(',')
    .map((spec) => /^\s*(?=\d|-\d)(\d*)-(\d*)\s*$/.exec(spec));
  if (!specs || specs.length > MAX_RANGES) return undefined;
  const ranges: Range[] = [];
  for (const spec of specs) {
    const [, from, to] = spec ?? [];
    if (!spec || (from && to && Number(to) < Number(from))) return undefined;
    const first = from ? Number(from) : Math.max(0, length - Number(to));
    if (first < length) ranges.push([first, from && to ? Math.min(Number(to), length - 1) : length - 1]);
  }
  return ranges;
}

function partial(
  whole: Prepared,
  status: number,
  length: number,
  open: () => unknown,
  added: [string, string],
): Prepared {
  // A checksum of the whole would make a client refuse the part.
  const stale = new RegExp(
    `^(?:content-(?:length|md5|digest)|${added[0]}${status === 416 ? '|content-encoding' : ''})$`,
    'i',
  );
  const headers = [...whole.headers.filter((_, i) => !stale.test(whole.headers[i - (i % 2)]!)), ...added];
  if (!whole.trailers && valuesInLines(headers, 'transfer-encoding').length === 0)
    headers.push('Content-Length', String(length));
  // The bytes are compressed already, if at all.
  const body = { content: undefined, source: { type: 'stream', open }, encoding: undefined } as const;
  return { ...whole, ...body, status, reason: undefined, headers, length, claimedLength: undefined };
}
