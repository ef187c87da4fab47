import type { Attr, Element } from '@xmldom/xmldom';
import { isUnder } from '../../../core/matching/bracketed-names.js';
import { addTo, setOwn } from '../../../platform/kinds.js';
import { readForm } from '../../../http/request/form-body.js';
import { mediaTypeOf } from '../../../http/request/header-parameters.js';
import { canonicalJSON, eachDocument, readJSON } from '../../../http/request/json-body.js';
import { isMultipart, readParts } from '../../../http/request/multipart.js';
import { type RequestRecord, undecided, type Unread } from '../../../http/request/request-record.js';
import { type Content, contentOf, contentTypeOf } from '../../../http/request/text-body.js';
import { type Fields, readQuery } from '../../../http/request/url-encoded.js';
import { attributesOf, childElements, readXML, textPieces, XMLNS } from '../../../http/request/xml-body.js';
import { asStoredText } from '../file/har-body.js';
import type { Settings } from '../options.js';
import { documentIn, replaceIgnored } from '../recorded-exchange.js';
import { datesOfSignature, TELLING_HEADERS } from '../volatile.js';

/** One part of a request as plain data, in which nothing is left that does not count. */
export interface Aspect {
  readonly kind: string;
  readonly value: unknown;
  /** Equal for equal values. */
  readonly key: string;
}

export interface RequestContent {
  readonly query: Aspect;
  readonly headers: Aspect;
  readonly body: Aspect | Unread;
}

/** What a request is matched by. A recorded one and a live one go through the same reading. */
export function contentReader(settings: Settings): (request: RequestRecord) => RequestContent {
  const headerNames = [...new Set([...settings.matchHeaders, ...TELLING_HEADERS])];
  let blank: RequestContent | undefined;
  return (request) => {
    const headers = headerNames.flatMap((name) =>
      request.headerValues(name).map((value) => [name, value] as const),
    );
    const hasNothing =
      request.search === '' && headers.length + request.body.length === 0 && request.bodyFault === undefined;
    return hasNothing
      ? (blank ??= readContent(request, [], settings))
      : readContent(request, headers, settings);
  };
}

function readContent(request: RequestRecord, headers: Fields, settings: Settings): RequestContent {
  const query = request.read(readQuery);
  return {
    query: aspect('query', grouped(query, [...settings.ignore.query, ...datesOfSignature(query)])),
    headers: aspect('header', grouped(headers, [])),
    body:
      request.bodyFault === undefined ? aspect(...bodyOf(request, settings)) : undecided(request.bodyFault),
  };
}

function aspect(kind: string, value: unknown): Aspect {
  return { kind, value, key: `${kind} ${canonicalJSON(value)}` };
}

type Read = [kind: string, value: unknown];

function bodyOf(content: Content, settings: Settings): Read {
  const { body } = content;
  if (body.length === 0) return ['body', ''];
  const structured =
    partsOf(content, settings) ??
    jsonOf(content, settings) ??
    formOf(content, settings) ??
    xmlOf(content, settings);
  return (
    structured ?? ['body', asStoredText(body, contentTypeOf(content)) ?? { bytes: body.toString('latin1') }]
  );
}

function partsOf(content: Content, settings: Settings): Read | undefined {
  const parts = isMultipart(content) ? readParts(content) : undefined;
  if (!parts || parts.cause !== undefined) return undefined;
  const fields = parts.value.map(({ name, filename, contentType, content: bytes }, i) => {
    const [, value] = bodyOf(contentOf(bytes, contentType), settings);
    return [name ?? `#${i + 1}`, filename === undefined ? value : { filename, content: value }] as const;
  });
  return ['part', grouped(fields, settings.ignore.form, false)];
}

function jsonOf(content: Content, { ignore }: Settings): Read | undefined {
  const json = readJSON(content);
  if (json.cause !== undefined) return undefined;
  const values = Array.from(eachDocument(json.value), (document) => replaceIgnored(document, ignore.json));
  if (values.length > 1) return ['json', values];
  // A bare number or word may as well be text, where 1.0 is not 1.
  return typeof values[0] === 'object' ? ['json', values[0]] : undefined;
}

function formOf(content: Content, { ignore }: Settings): Read | undefined {
  if (mediaTypeOf(contentTypeOf(content)) !== 'application/x-www-form-urlencoded') return undefined;
  const form = readForm(content);
  if (form.cause !== undefined) return undefined;
  const fields = form.value.map(([name, value]) => {
    const document = ignore.json.length > 0 && typeof value === 'string' ? documentIn(value) : undefined;
    // It stays a text, since a placeholder may stand for all of it.
    return [name, document ? canonicalJSON(replaceIgnored(document, ignore.json)) : value] as const;
  });
  return ['form', grouped(fields, ignore.form)];
}

function xmlOf(content: Content, { ignore }: Settings): Read | undefined {
  const xml = content.body.subarray(0, 64).includes('<') ? readXML(content) : undefined;
  const root = xml && xml.cause === undefined ? xml.value.documentElement : undefined;
  return root ? ['xml', elementOf(root, ignore.form)] : undefined;
}

function grouped(fields: Fields<unknown>, ignored: readonly string[], sorts = true): Record<string, unknown> {
  const byName = new Map<string, unknown[]>();
  for (const [name, value] of fields) {
    if (!ignored.some((it) => isUnder(name, it))) addTo(byName, name, value);
  }
  const object: Record<string, unknown> = {};
  for (const [name, values] of byName) {
    if (sorts) values.sort();
    setOwn(object, name, values.length === 1 ? values[0] : values);
  }
  return object;
}

/** As `withXMLBody` compares: whatever the indentation, the order of attributes and the prefixes. */
function elementOf(element: Element, ignored: readonly string[]): unknown {
  const counts = ({ localName, nodeName }: Element | Attr): boolean =>
    !ignored.some((name) => name === localName || name === nodeName);
  const attributes = attributesOf(element).filter((it) => it.namespaceURI !== XMLNS && counts(it));
  const children = childElements(element).filter(counts);
  const texts = textPieces(element);
  const content = {
    ...(element.namespaceURI && { '@xmlns': element.namespaceURI }),
    ...Object.fromEntries(
      attributes.map((it) => [`@${it.namespaceURI ? `{${it.namespaceURI}}` : ''}${it.localName}`, it.value]),
    ),
    ...(texts.some(Boolean) && { text: children.length > 0 ? texts : texts[0] }),
    ...(children.length > 0 && { children: children.map((child) => elementOf(child, ignored)) }),
  };
  return { [element.localName!]: content };
}
