import type { Attr, Document, Element } from '@xmldom/xmldom';
import { attributesOf, childElements, textPieces, XMLNS } from '../../../http/request/xml-body.js';
import { MAX_MISMATCHES, type Mismatch, type Mode } from '../condition.js';
import { literal } from '../expected.js';

const SCHEMA_TYPE = '{http://www.w3.org/2001/XMLSchema-instance}type';

/** What differs between two documents, with the XPath of each difference. */
export function compareXML(wanted: Document, sent: Document, mode: Mode): Mismatch[] {
  const mismatches: Mismatch[] = [];
  const limit = mode === 'explain' ? MAX_MISMATCHES : 1;

  function differ(
    element: Element,
    below: string,
    expected?: string,
    received?: string,
    cause?: string,
  ): void {
    if (mismatches.length >= limit) return;
    mismatches.push({
      at: mode === 'explain' ? pathOf(element) + below : '',
      expected: expected === undefined ? undefined : literal(expected),
      received: received === undefined ? undefined : [received],
      cause,
    });
  }

  function compare(a: Element, b: Element): void {
    if (a.localName !== b.localName) return differ(a, '', `<${a.localName}>`, `<${b.localName}>`);
    if (nameOf(a) !== nameOf(b))
      return differ(a, '', a.namespaceURI ?? '', b.namespaceURI ?? '', 'as the namespace');

    const attributesA = attributesByName(a);
    const attributesB = attributesByName(b);
    for (const [name, attribute] of new Map([...attributesB, ...attributesA])) {
      const valueA = valueOf(attributesA.get(name));
      const valueB = valueOf(attributesB.get(name));
      if (valueA !== valueB) differ(a, `/@${attribute.name}`, valueA, valueB);
    }

    const childrenA = childElements(a);
    const childrenB = childElements(b);
    const shared = Math.min(childrenA.length, childrenB.length);
    if (childrenA.length === childrenB.length) {
      const textB = textPieces(b);
      textPieces(a).forEach((text, i) => text !== textB[i] && differ(a, '', text, textB[i]));
    } else {
      // Naming the first element out of step says more than comparing all that have shifted.
      let at = 0;
      while (at < shared && childrenA[at]!.localName === childrenB[at]!.localName) at++;
      if (childrenA.length > shared) return differ(childrenA[at]!, '', `<${childrenA[at]!.localName}>`);
      return differ(childrenB[at]!, '', undefined, `<${childrenB[at]!.localName}>`);
    }
    for (let i = 0; i < shared && mismatches.length < limit; i++) compare(childrenA[i]!, childrenB[i]!);
  }

  compare(wanted.documentElement!, sent.documentElement!);
  return mismatches;
}

function nameOf(node: Element | Attr): string {
  return `{${node.namespaceURI ?? ''}}${node.localName}`;
}

function attributesByName(element: Element): Map<string, Attr> {
  const attributes = attributesOf(element).filter(({ namespaceURI }) => namespaceURI !== XMLNS);
  return new Map(attributes.map((attribute) => [nameOf(attribute), attribute]));
}

// The value of xsi:type is itself a name with a prefix, which SOAP libraries choose freely.
function valueOf(attribute: Attr | undefined): string | undefined {
  if (!attribute || nameOf(attribute) !== SCHEMA_TYPE) return attribute?.value;
  const [local, prefix = ''] = attribute.value.trim().split(':').reverse();
  const uri = attribute.ownerElement!.lookupNamespaceURI(prefix);
  return uri ? `{${uri}}${local}` : attribute.value;
}

function pathOf(element: Element): string {
  const parent = element.parentNode!;
  const namesakes = childElements(parent).filter(({ localName }) => localName === element.localName);
  const step = `/${element.localName}${namesakes.length > 1 ? `[${namesakes.indexOf(element) + 1}]` : ''}`;
  return parent.nodeType === parent.ELEMENT_NODE ? pathOf(parent as Element) + step : step;
}
