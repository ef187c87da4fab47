import type { Document } from '@xmldom/xmldom';
import {
  refuseExtra,
  requireEntries,
  requireOptions,
  requireString,
  wrongArgument,
} from '../../../platform/arguments.js';
import { isRecord } from '../../../platform/kinds.js';
import { parseXML, readXML, trimXML } from '../../../http/request/xml-body.js';
import { accepts } from '../compare-value.js';
import { type Condition, HOLDS, type Mode } from '../condition.js';
import { type Expected, expectText, hasPredicate, isMatcher, literal } from '../expected.js';
import { compareXML } from '../xml/compare-xml.js';
import { sameDecimal, withoutExponent } from '../../../platform/decimal.js';
import { explainEmptyPath } from '../xml/empty-path.js';
import { XPath } from '../xml/xpath.js';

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
  const xpath = new XPath(path, declareNamespaces(rest[valueCount] ?? {}));

  return {
    kind: 'xml',
    subject: path,
    expected,
    readsBody: true,
    hasPredicate: hasPredicate(expected),
    check(request, mode) {
      const document = request.read(readXML);
      if (document.cause !== undefined) return [{ at: path, expected, ...document }];
      const result = xpath.evaluate(document.value);
      if (result.cause !== undefined) return [{ at: path, expected, cause: result.cause }];

      const { holds, values } = result.value;
      if (expected.type === 'present' && holds) return HOLDS;
      const received = values();
      if (received.length === 0) {
        const cause = mode === 'explain' ? explainEmptyPath(xpath, document.value) : undefined;
        return [{ at: path, expected, cause }];
      }
      if (expected.type === 'present') return [{ at: path, expected: literal(true), received }];
      return received.some((value) => acceptsResult(expected, value, mode))
        ? HOLDS
        : [{ at: path, expected, received }];
    },
  };
}

const wantedDocuments = new WeakMap<Expected, Document>();

export function xmlBody(xml: unknown): Condition {
  const text = requireString('withXMLBody: the XML', xml);
  const wanted = parseXML(text);
  if (wanted.cause !== undefined) throw new TypeError(`withXMLBody: ${wanted.cause}.`);
  const expected = literal(text.trim().replace(/>\s+</g, '><'));
  wantedDocuments.set(expected, wanted.value);
  return {
    kind: 'xml',
    subject: '',
    expected,
    readsBody: true,
    hasPredicate: false,
    differsFrom: (other) =>
      compareXML(wanted.value, wantedDocuments.get(other.expected!)!, 'screen').length > 0,
    check(request, mode) {
      const document = request.read(readXML);
      if (document.cause !== undefined) return [{ at: '', expected, ...document }];
      return compareXML(wanted.value, document.value, mode);
    },
  };
}

function declareNamespaces(options: unknown): Map<string, string> {
  const { namespaces = {} } = requireOptions('withXML: the options', options, ['namespaces']);
  return new Map(
    requireEntries('withXML: namespaces', namespaces).map(([prefix, uri]) => [
      String(prefix),
      requireString(`withXML: the namespace of '${String(prefix)}'`, uri),
    ]),
  );
}

function acceptsResult(expected: Expected, result: string | number | boolean, mode: Mode): boolean {
  const text = typeof result === 'number' ? withoutExponent(result) : String(result);
  if (expected.type === 'regexp') return accepts(expected, text, mode);
  if (expected.type !== 'literal') return accepts(expected, result, mode);
  const { value } = expected;
  if (typeof value === 'number' || typeof value === 'bigint')
    return sameDecimal(String(value), String(result));
  return trimXML(String(value)) === text;
}
