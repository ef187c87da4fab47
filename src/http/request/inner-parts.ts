import { headerParameters, mediaTypeOf } from './header-parameters.js';
import { type JSONBody, readJSON } from './json-body.js';
import { embeddedBody, isMultipart, MAX_PARTS, type Part, readParts, TOO_MANY_PARTS } from './multipart.js';
import { type Reading, type RequestRecord, undecided, type Unread } from './request-record.js';
import { type Content, contentOf, contentTypeOf } from './text-body.js';
import { valuesNamed } from './url-encoded.js';
import { readXML } from './xml-body.js';

const MAX_LEVELS = 10;
const TOO_DEEP = undecided('the multipart body nests deeper than 10 levels');

/** The parts of a multipart body, and the parts inside those. */
export interface AllParts {
  /** A place is such as `2.1`, for the first part inside the second. */
  readonly parts: readonly { readonly place: string; readonly part: Part }[];
  /** Why there may be more of them. */
  readonly unread: Unread | undefined;
}

export function readAllParts(content: Content): Reading<AllParts> {
  const outer = readParts(content);
  if (outer.cause !== undefined) return outer;
  const parts: { place: string; part: Part }[] = [];
  let unread: Unread | undefined;

  function collect(siblings: readonly Part[], prefix: string, level: number): void {
    for (const [i, part] of siblings.entries()) {
      const place = `${prefix}${i + 1}`;
      if (parts.length >= MAX_PARTS) {
        unread ??= TOO_MANY_PARTS;
        return;
      }
      parts.push({ place, part });
      const inside = partsInside(part);
      if (!inside) continue;
      const inner = level < MAX_LEVELS ? inside : TOO_DEEP;
      if (inner.cause === undefined) collect(inner.value, `${place}.`, level + 1);
      else unread ??= inner === TOO_DEEP ? inner : undecided(`in part ${place}, ${inner.cause}`);
    }
  }
  collect(outer.value, '', 1);
  return { value: { parts, unread } };
}

function partsInside(part: Part): Reading<readonly Part[]> | undefined {
  if (isMultipart(contentOfPart(part))) return readAsSent(contentOfPart(part), readParts);
  const body = embeddedBody(part);
  return body && { value: [body] };
}

export function contentOfPart({ content, contentType, codingFault }: Part): Content {
  return { ...contentOf(content, contentType), codingFault };
}

/** What a reader makes of a part. Where it fails on bytes that are still in a coding, nothing is known. */
export function readAsSent<T>(content: Content, reader: (content: Content) => Reading<T>): Reading<T> {
  const reading = reader(content);
  const { codingFault } = content;
  return reading.cause === undefined || codingFault === undefined ? reading : undecided(codingFault);
}

export function isRelated(content: Content): boolean {
  return mediaTypeOf(contentTypeOf(content)) === 'multipart/related';
}

/** What holds a request's document: the root part of `multipart/related` (RFC 2387), or else the body. */
export function rootOf(content: Content, level = 0): Reading<Content> {
  if (!isRelated(content)) return { value: content };
  const parts = level < MAX_LEVELS ? readParts(content) : TOO_DEEP;
  if (parts.cause !== undefined) return parts;
  const start = headerParameters(contentTypeOf(content)).get('start');
  const isStart = ({ headers }: Part): boolean =>
    !start || valuesNamed(headers, 'content-id').some((id) => bareID(id) === bareID(start));
  const root = parts.value.find(isStart);
  if (root) return rootOf(contentOfPart(root), level + 1);
  return start
    ? undecided(`no part has the Content-ID ${start}, which the Content-Type names as its start`)
    : { cause: 'the body has no parts' };
}

/** Clients differ in whether they write the angle brackets. */
function bareID(id: string): string {
  return id.replace(/^<|>$/g, '');
}

export function readRootJSON(request: RequestRecord): Reading<JSONBody> {
  return readRoot(request, readJSON);
}

export function readRootXML(request: RequestRecord): ReturnType<typeof readXML> {
  return readRoot(request, readXML);
}

function readRoot<T>(request: RequestRecord, reader: (content: Content) => Reading<T>): Reading<T> {
  const root = rootOf(request);
  if (root.cause !== undefined) return root;
  return root.value === request ? request.read(reader) : readAsSent(root.value, reader);
}
