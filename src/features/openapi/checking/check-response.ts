import { valuesInLines } from '../../../http/request/headers-view.js';
import { isBodiless } from '../../../http/response/response-plan.js';
import type { Head } from '../../../http/response/response-writer.js';
import { type Content, contentTypeOf } from '../../../http/request/text-body.js';
import type { Schema } from '../reading/schema.js';
import { isCheckable, kindOf, mediaFor } from '../reading/media-types.js';
import { checkBody, checkType } from './check-body.js';
import { checkParameter } from './check-request.js';
import type { Findings } from './findings.js';
import type { Media, Operation, Response } from '../reading/operation.js';
import { readHeader } from './parameters.js';

/** A stub gives the same body in test after test, and a large one takes milliseconds to check. */
const lastClean = new WeakMap<Schema, { key: string; body: Buffer }>();
const MAX_REMEMBERED = 1024 * 1024;

/** Checks a status and headers. Gives what the body must then be, if it is one that can be checked. */
export function checkHead(
  operation: Operation,
  { status, headers }: Head,
  isEmpty: boolean,
  findings: Findings,
): Media | undefined {
  const response = operation.responseFor(status);
  const contentType = valuesInLines(headers, 'content-type')[0];
  if (isOutage(status) && !describesOutage(response, isEmpty ? undefined : contentType)) return undefined;
  if (!response) {
    const { statuses, place } = operation;
    if (statuses.length > 0)
      findings.add('status', `expected ${statuses.join(', ')}, received ${status}`, place.at('responses'));
    return undefined;
  }
  findings.kinds.add('status');
  checkHeaders(response, headers, findings);
  if (operation.method === 'HEAD' || isBodiless(status)) return undefined;
  const media = checkContent(response, contentType, isEmpty, findings);
  return media && status !== 206 && isCheckable(media, contentType) ? media : undefined;
}

/** Any gateway may give these, in a form of its own, and tests of retries need them. */
function isOutage(status: number): boolean {
  return status === 429 || status >= 500;
}

/** `default` speaks for an outage only if that has a JSON body of the type that it documents. */
function describesOutage(response: Response | undefined, bodyType: string | undefined): boolean {
  if (!response) return false;
  return (
    response.key !== 'default' ||
    (kindOf(bodyType) === 'json' && mediaFor(response.content, bodyType) !== undefined)
  );
}

function checkHeaders(response: Response, sent: readonly string[], findings: Findings): void {
  for (const header of response.headers) {
    const lines = valuesInLines(sent, header.name.toLowerCase());
    const isLeftToNode =
      lines.length === 0 && /^(?:date|connection|keep-alive|transfer-encoding)$/i.test(header.name);
    if (!isLeftToNode)
      findings.attempt('header', () => checkParameter(header, readHeader(header, lines), findings));
  }
}

function checkContent(
  response: Response,
  contentType: string | undefined,
  isEmpty: boolean,
  findings: Findings,
): Media | undefined {
  const { content, place } = response;
  const [first] = content;
  if (!first) {
    if (findings.exact && !isEmpty) findings.add('body', 'this response has none (exact)', place);
    return undefined;
  }
  if (!isEmpty || mediaFor(content, contentType)) return checkType(response, contentType, findings);
  if (content.every(({ schema }) => schema))
    findings.add('body', `expected ${first.type}, but it is empty`, place);
  return undefined;
}

/** Checks a body against the media that `checkHead` gave, so the status and the type are known to hold. */
export function checkResponseBody(media: Media, content: Content, findings: Findings): void {
  const { schema } = media;
  const key = `${findings.exact} ${contentTypeOf(content)} ${media.place.toString()}`;
  const last = schema && lastClean.get(schema);
  if (last?.key === key && content.bodyFault === undefined && last.body.equals(content.body)) return;
  findings.kinds.add('status').add('type');
  checkBody(media, content, findings);
  if (schema && findings.isClean && content.body.length < MAX_REMEMBERED)
    lastClean.set(schema, { key, body: content.body });
}
