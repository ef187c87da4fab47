import type { Document } from '@xmldom/xmldom';
import {
  refuseExtra,
  requireEntries,
  requireOptions,
  requireString,
  wrongArgument,
} from '../../../platform/arguments.js';
import { sameDecimal, withoutExponent } from '../../../platform/decimal.js';
import { isRecord } from '../../../platform/kinds.js';
import { readRootXML } from '../../../http/request/inner-parts.js';
import { readXML } from '../../../http/request/xml-body.js';
import { trimXML, unindent } from '../../../http/request/xml-text.js';
import { accepts } from '../compare-value.js';
import { type Condition, HOLDS, type Mismatch, type Mode } from '../condition.js';
import { type Expected, expectText, hasPredicate, isMatcher, literal } from '../expected.js';
import { explainEmptyPath } from '../xml/empty-path.js';
import { XPath } from '../xml/xpath.js';
import { whyNoDocument } from './document.js';

export interface XPathOptions {
  /** The namespace of each prefix in the XPath. Other prefixes mean what they mean in the document. */
  namespaces: Readonly<Record<string, string>>;
}

export function xmlAt(path: unknown, rest: readonly unknown[]): Condition {
  if (typeof path !== 'string' || /^\s*</.test(path)) {
    const fix = 'To match a whole document use withXMLBody; to answer with one, call toRespond() first.';
    throw wrongArgument('withXML: the first argument', 'an XPath', path, fix);
  }
  const valueCount = isRecord(rest[0]) && !isMatcher(rest[0]) ? 0 : 1;
  refuseExtra('withXML', rest.slice(valueCount + 1), 'It takes an XPath, a value and { namespaces }.');
  const expected = expectText(`withXML('${path}'): the value`, rest.slice(0, valueCount));
  const { namespaces } = requireOptions('withXML: the options', rest[valueCount] ?? {}, ['namespaces']);
  const xpath = new XPath(path, declareNamespaces('withXML', namespaces));

  return xmlCondition(path, expected, (document, mode) => {
    const result = xpath.evaluate(document);
    if (result.cause !== undefined) return [{ at: path, expected, cause: result.cause }];

    const { holds, values } = result.value;
    if (expected.type === 'present' && holds) return HOLDS;
    const received = values();
    if (received.length === 0) {
      const cause = mode === 'explain' ? explainEmptyPath(xpath, document) : undefined;
      return [{ at: path, expected, cause }];
    }
    if (expected.type === 'present') return [{ at: path, expected: literal(true), received }];
    return received.some((value) => acceptsResult(expected, value, mode))
      ? HOLDS
      : [{ at: path, expected, received }];
  });
}

export function xmlCondition(
  subject: string,
  expected: Expected,
  compare: (document: Document, mode: Mode) => readonly Mismatch[],
): Condition {
  return {
    kind: 'xml',
    subject,
    expected,
    readsBody: true,
    hasPredicate: hasPredicate(expected),
    check(request, mode) {
      const document = request.read(readRootXML);
      if (document.cause === undefined) return compare(document.value, mode);
      const holds = (part: Document): boolean => compare(part, 'screen').length === 0;
      return [{ at: subject, expected, ...whyNoDocument(request, document, readXML, holds) }];
    },
  };
}

export function declareNamespaces(call: string, namespaces: unknown = {}): Map<string, string> {
  return new Map(
    requireEntries(`${call}: namespaces`, namespaces).map(([prefix, uri]) => [
      String(prefix),
      requireString(`${call}: the namespace of '${String(prefix)}'`, uri),
    ]),
  );
}

function acceptsResult(expected: Expected, result: string | number | boolean, mode: Mode): boolean {
  const text = typeof result === 'number' ? withoutExponent(result) : String(result);
  if (expected.type === 'regexp') return accepts(expected, text, mode);
  if (expected.type !== 'literal') return accepts(expected, result, mode);
  const { value } = expected;
  if (typeof value === 'string') return value === text || unindent(value) === text;
  // In XML Schema, space around a number or a boolean is no part of it.
  return typeof value === 'boolean'
    ? String(value) === trimXML(text)
    : sameDecimal(String(value), trimXML(text));
}
