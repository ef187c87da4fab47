import type { Document, Node } from '@xmldom/xmldom';
import { refuseExtra, requireOptions, requireString, wrongArgument } from '../../../platform/arguments.js';
import { parseXML } from '../../../http/request/xml-body.js';
import type { Condition } from '../condition.js';
import { type Expected, literal } from '../expected.js';
import { compareXML } from '../xml/compare-xml.js';
import { declaredIn, XPath } from '../xml/xpath.js';
import { declareNamespaces, xmlCondition } from './xml.js';

/** How a document may differ from the one given to `withXMLBody`. */
export interface XMLBodyOptions {
  /** XPaths of elements, attributes or text that may hold anything or be absent, such as a nonce. */
  ignore?: readonly string[];
  /** Whether siblings may come in any order, at any depth. */
  anyOrder?: boolean;
  /** The namespace of each prefix in `ignore`. Other prefixes mean what they mean in the XML that you give. */
  namespaces?: Readonly<Record<string, string>>;
}

/** The documents that are expected with no leeway. Two of these that differ exclude each other. */
const exactDocuments = new WeakMap<Expected, Document>();

export function xmlBody(xml: unknown, options: unknown = {}, extra: readonly unknown[]): Condition {
  refuseExtra('withXMLBody', extra, 'It takes the XML and { ignore, anyOrder, namespaces }.');
  const text = requireString('withXMLBody: the XML', xml);
  const parsed = parseXML(text);
  if (parsed.cause !== undefined) throw new TypeError(`withXMLBody: ${parsed.cause}.`);
  const wanted = parsed.value;
  const {
    ignore = [],
    anyOrder = false,
    namespaces,
  } = requireOptions('withXMLBody: the options', options, ['ignore', 'anyOrder', 'namespaces']);
  if (typeof anyOrder !== 'boolean') throw wrongArgument('withXMLBody: anyOrder', 'true or false', anyOrder);
  const xpaths = declareIgnored(ignore, declareNamespaces('withXMLBody', namespaces), wanted);
  const ignoredIn = (document: Document): Node[] => xpaths.flatMap((xpath) => selected(xpath, document));
  const ignoredInWanted = ignoredIn(wanted);

  const expected = literal(text.trim().replace(/>\s+</g, '><'));
  if (xpaths.length === 0 && !anyOrder) exactDocuments.set(expected, wanted);
  const condition = xmlCondition('', expected, (sent, mode) => {
    const ignored = new Set([...ignoredInWanted, ...ignoredIn(sent)]);
    return compareXML(wanted, sent, { ignored, anyOrder }, mode);
  });
  const leeway = [
    anyOrder && 'in any order',
    xpaths.length > 0 && `ignoring ${xpaths.map((it) => it.source).join(', ')}`,
  ];
  return {
    ...condition,
    qualifier: leeway.some(Boolean) ? `(${leeway.filter(Boolean).join(', ')})` : undefined,
    differsFrom(other) {
      const otherDocument = exactDocuments.get(other.expected!);
      if (!otherDocument || !exactDocuments.has(expected)) return false;
      return compareXML(wanted, otherDocument, { ignored: new Set(), anyOrder }, 'screen').length > 0;
    },
  };
}

function declareIgnored(paths: unknown, given: ReadonlyMap<string, string>, wanted: Document): XPath[] {
  if (!Array.isArray(paths))
    throw wrongArgument('withXMLBody: ignore', 'an array of XPaths', paths, 'Put them in [ ].');
  return Array.from(paths, (path) => {
    const source = requireString('withXMLBody: each item of ignore', path);
    const refusal = (why: string): TypeError => new TypeError(`withXMLBody: '${source}' in ignore ${why}.`);
    // The request may choose other prefixes, so none is left for it to resolve.
    const namespaces = new Map(given);
    for (const prefix of new XPath(source, given, 'withXMLBody: ignore').openPrefixes) {
      const [uri, second] = declaredIn(wanted).get(prefix) ?? [];
      if (uri === undefined || second !== undefined)
        throw refusal(
          `has the prefix "${prefix}", for which the XML has no one namespace. Give it in { namespaces }, or leave it out`,
        );
      namespaces.set(prefix, uri);
    }
    const xpath = new XPath(source, namespaces);
    if (!xpath.selectsNodes) throw refusal('computes a value, but it must select nodes');
    if (selected(xpath, wanted).some((node) => node === wanted || node === wanted.documentElement))
      throw refusal('selects the whole document, which would leave nothing to compare');
    if (/^[\p{L}_@][\p{L}\d_.:-]*$/u.test(source))
      throw refusal(
        `is a bare name, which only the root could have. For that name at any depth, write '//${source}'`,
      );
    return xpath;
  });
}

function selected(xpath: XPath, document: Document): readonly Node[] {
  const result = xpath.evaluate(document);
  return result.cause === undefined ? result.value.nodes : [];
}
