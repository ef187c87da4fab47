import { RequestRecord } from '../../http/request/request-record.js';

/** A request that no history holds yet, perhaps with other headers. It is cancelled with the original. */
export function copyRequest(original: RequestRecord, headerLines = original.headerLines): RequestRecord {
  const { method, requestURI, httpVersion, origin, rawBody, body, bodyFault, isHandshake } = original;
  const copy = new RequestRecord(method, requestURI, httpVersion, headerLines, origin);
  original.signal.addEventListener('abort', () => copy.cancel());
  return Object.assign(copy, { rawBody, body, bodyFault, isHandshake });
}
