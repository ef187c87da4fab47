import { decodeText } from './charset.js';
import { charsetOf } from './header-parameters.js';
import type { Reading, RequestRecord } from './request-record.js';

/** How deep JSON and XML may nest. The libraries that walk a document recurse. */
export const MAX_DEPTH = 1000;

export const TOO_DEEP = 'the body nests deeper than 1,000 levels';

export function contentTypeOf(request: RequestRecord): string | undefined {
  return request.headerValues('content-type')[0];
}

/** The one way from a body's bytes to its text. */
export function readText(request: RequestRecord): Reading<string> {
  if (request.bodyFault !== undefined) return { cause: request.bodyFault };
  return decodeText(request.body, charsetOf(contentTypeOf(request)));
}
