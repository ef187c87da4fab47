import { contentOfPart, isRelated, readAllParts, readAsSent } from '../../../http/request/inner-parts.js';
import { isMultipart } from '../../../http/request/multipart.js';
import {
  type Reading,
  type RequestRecord,
  undecided,
  type Unread,
} from '../../../http/request/request-record.js';
import type { Content } from '../../../http/request/text-body.js';

/**
 * Why a body that is no JSON or XML document does not match. Where a part of it would have, the condition has
 * only looked in the wrong place, and is undecided.
 */
export function whyNoDocument<Document>(
  request: RequestRecord,
  unread: Unread,
  read: (content: Content) => Reading<Document>,
  holds: (document: Document) => boolean,
): Unread {
  if (!isMultipart(request) || isRelated(request)) return unread;
  const all = request.read(readAllParts);
  if (all.cause !== undefined) return all;
  let doubt = all.value.unread;
  for (const { place, part } of all.value.parts) {
    const document = readAsSent(contentOfPart(part), read);
    if (document.cause === undefined && holds(document.value))
      return undecided(`that is in part ${place} of a multipart body; use withPart`);
    if (document.cause !== undefined && document.undecided && /json|xml/.test(part.contentType ?? ''))
      doubt ??= undecided(`in part ${place}, ${document.cause}`);
  }
  return doubt ?? { cause: 'the body is multipart, and no part of it matches either' };
}
