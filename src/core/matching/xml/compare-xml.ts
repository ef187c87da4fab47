import type { Attr, Document, Element, Node } from '@xmldom/xmldom';
import { addTo } from '../../../platform/kinds.js';
import { attributesOf, childElements, XMLNS } from '../../../http/request/xml-body.js';
import { textPieces } from '../../../http/request/xml-text.js';
import { MAX_MISMATCHES, type Mismatch, type Mode } from '../condition.js';
import { literal } from '../expected.js';

const SCHEMA_TYPE = '{http://www.w3.org/2001/XMLSchema-instance}type';

/** The ways in which two documents may differ and still count as the same. */
export interface Leeway {
  /** Nodes of either document that are passed over. */
  readonly ignored: ReadonlySet<Node>;
  readonly anyOrder: boolean;
}

/** What differs between two documents, with the XPath of each difference. */
export function compareXML(wanted: Document, sent: Document, leeway: Leeway, mode: Mode): Mismatch[] {
  const comparison = new Comparison(leeway, mode);
  comparison.compare(wanted.documentElement!, sent.documentElement!);
  return comparison.mismatches;
}

class Comparison {
  readonly mismatches: Mismatch[] = [];
  readonly #leeway: Leeway;
  readonly #mode: Mode;
  readonly #numbersByContent = new Map<string, number>();
  readonly #numbers = new Map<Element, number>();

  constructor(leeway: Leeway, mode: Mode) {
    this.#leeway = leeway;
    this.#mode = mode;
  }

  compare(wanted: Element, sent: Element): void {
    if (this.#done) return;
    if (wanted.localName !== sent.localName) return this.#differ(wanted, '', tagOf(wanted), tagOf(sent));
    if (nameOf(wanted) !== nameOf(sent))
      return this.#differ(wanted, '', wanted.namespaceURI ?? '', sent.namespaceURI ?? '', 'as the namespace');

    const wantedAttributes = this.#attributesOf(wanted);
    const sentAttributes = this.#attributesOf(sent);
    for (const [name, attribute] of new Map([...sentAttributes, ...wantedAttributes])) {
      const expected = valueOf(wantedAttributes.get(name));
      const received = valueOf(sentAttributes.get(name));
      if (expected !== received) this.#differ(wanted, `/@${attribute.name}`, expected, received);
    }

    const wantedChildren = this.#childrenOf(wanted);
    const sentChildren = this.#childrenOf(sent);
    if (wantedChildren.length === sentChildren.length) this.#compareTexts(wanted, sent);
    if (this.#leeway.anyOrder) this.#compareUnordered(wantedChildren, sentChildren);
    else this.#compareInOrder(wantedChildren, sentChildren);
  }

  get #done(): boolean {
    return this.mismatches.length >= (this.#mode === 'explain' ? MAX_MISMATCHES : 1);
  }

  #compareTexts(wanted: Element, sent: Element): void {
    const expected = this.#textsOf(wanted);
    const received = this.#textsOf(sent);
    for (let i = 0; i < Math.max(expected.length, received.length); i++) {
      if (expected[i] !== received[i]) this.#differ(wanted, '', expected[i] ?? '', received[i] ?? '');
    }
  }

  #compareInOrder(wanted: Element[], sent: Element[]): void {
    if (wanted.length === sent.length) return wanted.forEach((child, i) => this.compare(child, sent[i]!));
    // Naming the first element out of step says more than comparing all that have shifted.
    let at = 0;
    while (wanted[at] && wanted[at]!.localName === sent[at]?.localName) at++;
    if (wanted.length > sent.length) this.#differ(wanted[at]!, '', tagOf(wanted[at]!));
    else this.#differ(sent[at]!, '', undefined, tagOf(sent[at]!));
  }

  /** Equal elements cancel out. Of the rest, those with the same name were surely meant for each other. */
  #compareUnordered(wanted: Element[], sent: Element[]): void {
    const unequal = pairOff(wanted, sent, (element) => this.#numberOf(element));
    const { pairs, missing, extra } = pairOff(unequal.missing, unequal.extra, (element) => element.localName);
    for (const [expected, received] of pairs) this.compare(expected, received);
    for (const element of missing) this.#differ(element, '', tagOf(element));
    for (const element of extra) this.#differ(element, '', undefined, tagOf(element));
  }

  /** The same number for elements that are equal but for the order of children, at any depth. */
  #numberOf(element: Element): number {
    const known = this.#numbers.get(element);
    if (known !== undefined) return known;
    const attributes = [...this.#attributesOf(element)].map(([name, it]) =>
      JSON.stringify([name, valueOf(it)]),
    );
    const children = this.#childrenOf(element).map((child) => this.#numberOf(child));
    const content = JSON.stringify([
      nameOf(element),
      attributes.sort(),
      this.#textsOf(element),
      children.sort(),
    ]);
    const number = this.#numbersByContent.get(content) ?? this.#numbersByContent.size;
    this.#numbersByContent.set(content, number);
    this.#numbers.set(element, number);
    return number;
  }

  #attributesOf(element: Element): Map<string, Attr> {
    const attributes = attributesOf(element).filter(
      (it) => it.namespaceURI !== XMLNS && !this.#leeway.ignored.has(it),
    );
    return new Map(attributes.map((attribute) => [nameOf(attribute), attribute]));
  }

  #childrenOf(element: Element): Element[] {
    return childElements(element).filter((child) => !this.#leeway.ignored.has(child));
  }

  #textsOf(element: Element): string[] {
    const pieces = textPieces(element, this.#leeway.ignored);
    return this.#leeway.anyOrder ? pieces.filter(Boolean) : pieces;
  }

  #differ(element: Element, below: string, expected?: string, received?: string, cause?: string): void {
    if (this.#done) return;
    this.mismatches.push({
      at: this.#mode === 'explain' ? pathOf(element) + below : '',
      expected: expected === undefined ? undefined : literal(expected),
      received: received === undefined ? undefined : [received],
      cause,
    });
  }
}

/** Pairs the elements that have the same key, in their order, and gives those that are left on each side. */
function pairOff(
  wanted: readonly Element[],
  sent: readonly Element[],
  keyOf: (element: Element) => unknown,
): { pairs: [Element, Element][]; missing: Element[]; extra: Element[] } {
  const byKey = new Map<unknown, Element[]>();
  for (const element of sent.toReversed()) addTo(byKey, keyOf(element), element);
  const pairs: [Element, Element][] = [];
  const missing: Element[] = [];
  for (const element of wanted) {
    const partner = byKey.get(keyOf(element))?.pop();
    if (partner) pairs.push([element, partner]);
    else missing.push(element);
  }
  const paired = new Set(pairs.map(([, partner]) => partner));
  return { pairs, missing, extra: sent.filter((element) => !paired.has(element)) };
}

function tagOf(element: Element): string {
  return `<${element.localName}>`;
}

function nameOf(node: Element | Attr): string {
  return `{${node.namespaceURI ?? ''}}${node.localName}`;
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
