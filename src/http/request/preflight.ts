import type { RequestRecord } from './request-record.js';

/** Whether a browser is asking for leave to send a cross-origin request. */
export function isPreflight(request: RequestRecord): boolean {
  return (
    request.method === 'OPTIONS' &&
    request.headerValues('origin').length > 0 &&
    request.headerValues('access-control-request-method').length > 0
  );
}
