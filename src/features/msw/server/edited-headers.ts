import { pairsOf } from '../../../http/request/headers-view.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { copyRequest } from '../copy-request.js';

/** The request to pass on, with what a resolver has changed in its headers. Cookies are msw's to add, and stay as sent. */
export function withEdits(
  record: RequestRecord,
  before: ReadonlyMap<string, string>,
  after: Headers,
): RequestRecord {
  const isEdited = (name: string): boolean =>
    name !== 'cookie' && (after.get(name) ?? undefined) !== before.get(name);
  const kept = pairsOf(record.headerLines).filter(([name]) => !isEdited(name.toLowerCase()));
  const edited = [...after].filter(([name]) => isEdited(name.toLowerCase()));
  return copyRequest(record, [...kept, ...edited].flat());
}
