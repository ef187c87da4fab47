import type { Element } from '@xmldom/xmldom';
import { isUnder } from '../../matching/bracketed-names.js';
import { isRecord, setOwn } from '../../platform/kinds.js';
import { readForm } from '../../request/form-body.js';
import { mediaTypeOf } from '../../request/header-parameters.js';
import { documentsOf, readJSON } from '../../request/json-body.js';
import { isMultipart, readParts } from '../../request/multipart.js';
import type { RequestRecord, Unread } from '../../request/request-record.js';
import { type Content, contentOf, contentTypeOf } from '../../request/text-body.js';
import { type Fields, readQuery } from '../../request/url-encoded.js';
import { attributesOf, childElements, readXML, textPieces, XMLNS } from '../../request/xml-body.js';
import { asStoredText } from '../file/har-body.js';
import type { Settings } from '../options.js';
import { replaceIgnored } from '../recorded-exchange.js';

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
  let blank: RequestContent | undefined;
  return (request) => {
    const hasNothing = request.search === '' && request.body.length === 0 && request.bodyFault === undefined;
    return hasNothing && settings.matchHeaders.length === 0
      ? (blank ??= readContent(request, settings))
      : readContent(request, settings);
  };
}

function readContent(request: RequestRecord, settings: Settings): RequestContent {
  return {
    query: aspect('query', grouped(request.read(readQuery), settings.ignore.query)),
    headers: aspect(
      'header',
      grouped(
        settings.matchHeaders.flatMap((name) =>
          request.headerValues(name).map((value) => [name, value] as const),
        ),
        [],
      ),
    ),
    body:
      request.bodyFault === undefined
        ? aspect(...bodyOf(request, settings))
        : { cause: request.bodyFault, undecided: true },
  };
}

function aspect(kind: string, value: unknown): Aspect {
  return { kind, value, key: `${kind} ${keyOf(value)}` };
}

function keyOf(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(keyOf).join()}]`;
  if (isRecord(value))
    return `{${Object.keys(value)
      .sort()
      .map((key) => `${JSON.stringify(key)}:${keyOf(value[key])}`)
      .join()}}`;
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}

function bodyOf(content: Content, settings: Settings): [kind: string, value: unknown] {
  const { body } = content;
  if (body.length === 0) return ['body', ''];
  const parts = isMultipart(content) ? readParts(content) : undefined;
  if (parts && parts.cause === undefined) {
    const fields = parts.value.map(({ name, filename, contentType, content: bytes }, i) => {
      const [, value] = bodyOf(contentOf(bytes, contentType), settings);
      return [name ?? `#${i + 1}`, filename === undefined ? value : { filename, content: value }] as const;
    });
    return ['part', grouped(fields, settings.ignore.form, false)];
  }
  const json = readJSON(content);
  if (json.cause === undefined) {
    const values = documentsOf(json.value).map((document) => replaceIgnored(document, settings.ignore.json));
    // A bare number or word may as well be text, where 1.0 is not 1.
    if (values.length > 1 || typeof values[0] === 'object')
      return ['json', values.length > 1 ? values : values[0]];
  }
  const form =
    mediaTypeOf(contentTypeOf(content)) === 'application/x-www-form-urlencoded'
      ? readForm(content)
      : undefined;
  if (form && form.cause === undefined) return ['form', grouped(form.value, settings.ignore.form)];
  const xml = body.subarray(0, 64).includes('<') ? readXML(content) : undefined;
  if (xml && xml.cause === undefined) return ['xml', elementOf(xml.value.documentElement!)];
  return ['body', asStoredText(body, contentTypeOf(content)) ?? { bytes: body.toString('latin1') }];
}

function grouped(fields: Fields<unknown>, ignored: readonly string[], sorts = true): Record<string, unknown> {
  const byName = new Map<string, unknown[]>();
  for (const [name, value] of fields) {
    if (!ignored.some((it) => isUnder(name, it)) && !byName.get(name)?.push(value)) byName.set(name, [value]);
  }
  const object: Record<string, unknown> = {};
  for (const [name, values] of byName)
    setOwn(object, name, values.length === 1 ? values[0] : sorts ? values.sort() : values);
  return object;
}

/** As `withXMLBody` compares: whatever the indentation, the order of attributes and the prefixes. */
function elementOf(element: Element): unknown {
  const attributes = attributesOf(element).filter(({ namespaceURI }) => namespaceURI !== XMLNS);
  const children = childElements(element);
  const texts = textPieces(element);
  const content = {
    ...(element.namespaceURI && { '@xmlns': element.namespaceURI }),
    ...Object.fromEntries(
      attributes.map((it) => [`@${it.namespaceURI ? `{${it.namespaceURI}}` : ''}${it.localName}`, it.value]),
    ),
    ...(texts.some(Boolean) && { text: children.length > 0 ? texts : texts[0] }),
    ...(children.length > 0 && { children: children.map(elementOf) }),
  };
  return { [element.localName!]: content };
}
