import { wrongArgument } from '../../platform/arguments.js';
import { ignore, isIterable, isRecord } from '../../platform/kinds.js';
import { ZSTD_MAGIC } from '../request/zstd-frames.js';
import { measureBody } from './measure-body.js';
import { headerLinesOf, piecesOf } from './fetch-response.js';
import type { PlainResponseBuilder } from './response-builder.js';
import type { ResponsePlan } from './response-plan.js';

/** The part of a Fetch `Response` that is sent. */
export interface FetchResponse {
  readonly status: number;
  readonly statusText: string;
  readonly headers: unknown;
  readonly body: unknown;
  readonly bodyUsed: boolean;
}

/**
 * Takes what a responder returned into its plan. A `Response` may claim more bytes than it has, as a way to fake a broken
 * download, unless `isLengthExact`.
 */
export function applyResult(
  result: unknown,
  builder: PlainResponseBuilder,
  plan: ResponsePlan,
  { isLengthExact = false } = {},
): Promise<void> | undefined {
  if (result === undefined || result === builder) return undefined;
  if (isFetchResponse(result)) return applyFetchResponse(result, builder, plan, isLengthExact);
  // A result may be an arrow function's by-product, such as the length that `seen.push(request)` returns.
  const meantAsResponse = typeof result === 'string' || isRecord(result) || isIterable(result);
  if (meantAsResponse && !plan.edited) {
    const fix = 'To send data, call response.withJSON(…) on the second argument.';
    throw wrongArgument('What a responder returns', 'nothing, its builder or a Response', result, fix);
  }
  return undefined;
}

function isFetchResponse(value: unknown): value is Response {
  const { status, headers, arrayBuffer } = (value ?? {}) as Partial<Response>;
  return typeof status === 'number' && isIterable(headers) && typeof arrayBuffer === 'function';
}

function applyFetchResponse(
  response: Response,
  builder: PlainResponseBuilder,
  plan: ResponsePlan,
  isLengthExact: boolean,
): Promise<void> | undefined {
  if (response.type === 'error') {
    builder.fail('reset');
    return undefined;
  }
  if (response.bodyUsed || response.body?.locked) {
    throw new TypeError(
      'The body of this Response was read already. Make a new one for each request, or clone() it.',
    );
  }
  builder.withStatus(response.status, response.statusText || undefined);
  const stale = staleHeaders(response);
  for (const [name, value] of headerLinesOf(response))
    if (!stale?.test(name.toLowerCase())) builder.withHeader(name, value);
  const open = piecesOf(response);
  plan.body = open && { type: 'stream', open };
  plan.defaultType = plan.complete = undefined;

  if (response.url) return restoreContentEncoding(response, builder, plan);
  // The `Response` of a polyfill may have a stream of Node's.
  const { body } = response;
  const isMeasured = body?.getReader && (isLengthExact || plan.header('content-length') !== undefined);
  return isMeasured ? fitBody(body, plan, isLengthExact) : undefined;
}

/** Never lets a body be cut at the length that its `Response` claims. */
async function fitBody(
  body: ReadableStream<Uint8Array>,
  plan: ResponsePlan,
  isLengthExact: boolean,
): Promise<void> {
  const claim = plan.header('content-length');
  const { length, content } = await measureBody(body, Number(claim));
  plan.body = { type: 'stream', open: () => content };
  if (claim === undefined) return;

  plan.headers = plan.headers.filter(([name]) => name.toLowerCase() !== 'content-length');
  if (length === undefined) return;
  plan.addHeader('content-length', String(isLengthExact ? length : Math.max(length, Number(claim))));
  // A body that is at hand goes out in one write with its head.
  if (!('getReader' in content)) plan.body = { type: 'bytes', bytes: content };
}

/** The headers that describe the connection on which fetch received a response, and the body as it came there. */
function staleHeaders({ url, headers, body }: Response): RegExp | undefined {
  if (url) return /^(?:content-(?:encoding|length)|transfer-encoding|connection|keep-alive)$/;
  // `new Response(edited, fetched)` has no URL, but it has the server's `Date`. Its body may be too slow to measure.
  const isCopied = body && headers.has('date');
  return isCopied ? /^(?:content-length|transfer-encoding|connection|keep-alive)$/ : undefined;
}

/** fetch undoes all the codings, or none if it does not know one. Whether it knows zstd, only the bytes show. */
function restoreContentEncoding(
  { headers, body }: Response,
  builder: PlainResponseBuilder,
  plan: ResponsePlan,
): Promise<void> | undefined {
  const codings = headers.get('content-encoding');
  if (!codings || !body) return undefined;
  const unusual = codings
    .toLowerCase()
    .split(/\s*,\s*/)
    .filter((it) => !/^(?:(?:x-)?gzip|deflate|br)$/.test(it));
  if (unusual.length === 0) return undefined;
  if (unusual.some((it) => it !== 'zstd')) {
    builder.withHeader('Content-Encoding', codings);
    return undefined;
  }
  return startsAsZstd(body, plan).then((isStillCoded) => {
    if (isStillCoded) builder.withHeader('Content-Encoding', codings);
  });
}

async function startsAsZstd(body: ReadableStream<Uint8Array>, plan: ResponsePlan): Promise<boolean> {
  const [probe, whole] = body.tee();
  plan.body = { type: 'stream', open: () => whole };
  const reader = probe.getReader();
  let start = Buffer.alloc(0);
  for (let next; start.length < 4 && !(next = await reader.read()).done;)
    start = Buffer.concat([start, next.value]);
  reader.cancel().catch(ignore);
  return start.length >= 4 && start.readUInt32LE(0) === ZSTD_MAGIC;
}
