import { requestClass } from '../../platform/web-classes.js';
import { pairsOf } from './headers-view.js';
import type { RequestRecord } from './request-record.js';

/** These say how the body travelled, and no longer fit once it has been read whole. */
const FRAMING = /^(?:content-length|transfer-encoding|expect|trailer)$/i;
const CODING = /^(?:content-(?:encoding|md5|digest)|x-amz-(?:decoded-content-length|trailer))$/i;

/** The constructor refuses these, though a server may receive them. */
const FORBIDDEN_METHODS = ['CONNECT', 'TRACE'];

/** A standard `Request` with `body`, which is the record's own, either decoded or as it was sent. */
export function fetchRequestOf(record: RequestRecord, body: Buffer, credentials?: 'omit'): Request {
  const method = FORBIDDEN_METHODS.includes(record.method) ? 'POST' : record.method;
  const hasBody = body.length > 0 && method !== 'GET' && method !== 'HEAD';
  const request = new (requestClass())(record.url, {
    method,
    // A copy, since the history keeps its own bytes.
    body: hasBody ? Buffer.from(body) : undefined,
    signal: record.signal,
    credentials,
  });
  if (method !== record.method) Object.defineProperty(request, 'method', { value: record.method });

  // Not through the constructor, where a DOM's class would drop Cookie and the like.
  const keepsCoding = hasBody && body === record.rawBody;
  for (const [name, value] of pairsOf(record.headerLines)) {
    if (!FRAMING.test(name) && (keepsCoding || !CODING.test(name))) request.headers.append(name, value);
  }
  if (hasBody) request.headers.set('content-length', String(body.length));
  return request;
}
