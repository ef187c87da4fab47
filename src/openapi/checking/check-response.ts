import { valuesInLines } from '../../request/headers-view.js';
import { isBodiless } from '../../response/response-plan.js';
import type { Head } from '../../response/response-writer.js';
import type { Content } from '../../request/text-body.js';
import { checkBody, checkType, kindOf, mediaFor } from './check-body.js';
import { checkParameter } from './check-request.js';
import type { Findings } from './findings.js';
import type { Media, Operation, Response } from '../reading/operation.js';
import { readHeader } from './parameters.js';

/** Checks a status and headers. Gives what the body must then be, if it is one that can be checked. */
export function checkHead(
  operation: Operation,
  { status, headers }: Head,
  isEmpty: boolean,
  findings: Findings,
): Media | undefined {
  const response = operation.responseFor(status);
  const contentType = valuesInLines(headers, 'content-type')[0];
  // Any gateway may give these, in a form of its own, and tests of retries need them.
  const isOutage = status === 429 || status >= 500;
  const isDescribed = (it: Response & { key: string }): boolean =>
    it.key !== 'default' ||
    (!isEmpty && kindOf(contentType) === 'json' && mediaFor(it.content, contentType) !== undefined);
  if (isOutage && !(response && isDescribed(response))) return undefined;
  const { statuses, place } = operation;
  if (!response) {
    if (statuses.length > 0)
      findings.add('status', `expected ${statuses.join(', ')}, received ${status}`, place.at('responses'));
    return undefined;
  }

  findings.kinds.add('status');
  for (const header of response.headers) {
    const lines = valuesInLines(headers, header.name.toLowerCase());
    // Node adds these itself.
    if (lines.length === 0 && /^(?:date|connection|keep-alive|transfer-encoding)$/i.test(header.name))
      continue;
    findings.attempt('header', () => checkParameter(header, readHeader(header, lines), findings));
  }

  if (operation.method === 'HEAD' || isBodiless(status)) return undefined;
  if (response.content.length === 0) {
    if (findings.exact && !isEmpty) findings.add('body', 'this response has none (exact)', response.place);
    return undefined;
  }
  if (isEmpty && !mediaFor(response.content, contentType)) {
    const [{ type }] = response.content as [Media];
    if (response.content.every(({ schema }) => schema))
      findings.add('body', `expected ${type}, but it is empty`, response.place);
    return undefined;
  }
  const media = checkType(response, contentType, findings);
  return status !== 206 && kindOf(contentType) !== 'other' ? media : undefined;
}

/** For what `checkHead` gave, and so with a status and a type that hold. */
export function checkResponseBody(media: Media, content: Content, findings: Findings): void {
  findings.kinds.add('status').add('type');
  checkBody(media, content, findings);
}
