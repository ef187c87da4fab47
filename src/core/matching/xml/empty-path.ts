import type { Document, Element, Node } from '@xmldom/xmldom';
import { attributesOf, childElements, XMLNS } from '../../../http/request/xml-body.js';
import { XPath } from './xpath.js';

const MAX_NAMES = 8;

/** Says how far a path that selects nothing did get, and what is there instead. */
export function explainEmptyPath(xpath: XPath, document: Document): string {
  const { source, namespaces } = xpath;
  for (const end of stepEnds(source).reverse()) {
    const start = source.slice(0, end);
    const node = firstNode(start, namespaces, document);
    if (node) return `nothing was selected: ${start} ${contentsOf(node, source.slice(end))}`;
  }
  return `nothing was selected: the document ${contentsOf(document, source)}${namesInside(document, source)}`;
}

/** Where a shorter path could end: before each slash or predicate that is outside any brackets. */
function stepEnds(source: string): number[] {
  const ends: number[] = [];
  let depth = 0;
  for (const { 0: token, index } of source.matchAll(/'[^']*'|"[^"]*"|\/+|[[\]()]/g)) {
    if (depth === 0 && index > 0 && /^[/[]/.test(token)) ends.push(index);
    if (token === '[' || token === '(') depth++;
    if (token === ']' || token === ')') depth--;
  }
  return ends;
}

function firstNode(source: string, namespaces: XPath['namespaces'], document: Document): Node | undefined {
  try {
    const result = new XPath(source, namespaces).evaluate(document);
    return result.cause === undefined ? result.value.nodes[0] : undefined;
  } catch {
    // The start of an expression need not be one itself.
    return undefined;
  }
}

function contentsOf(node: Node, rest: string): string {
  if (rest.startsWith('[')) return `exists, but none fits ${rest}`;
  const showNamespace = /^\/*@?[\w.-]+:[^:]/.test(rest);
  const attributes = node.nodeType === node.ELEMENT_NODE ? attributesOf(node as Element) : [];
  const names = [
    ...childElements(node).map(
      (it) => `<${it.tagName}>${showNamespace ? ` in "${it.namespaceURI ?? ''}"` : ''}`,
    ),
    ...attributes.filter((it) => it.namespaceURI !== XMLNS).map((it) => `@${it.name}`),
  ];
  return names.length === 0 ? 'has no elements or attributes' : `has ${list(names)}`;
}

function namesInside(document: Document, source: string): string {
  const elements = source.startsWith('//')
    ? Array.from(document.documentElement!.getElementsByTagName('*'))
    : [];
  return elements.length === 0 ? '' : `, and inside it ${list(elements.map((it) => `<${it.tagName}>`))}`;
}

function list(names: string[]): string {
  const distinct = [...new Set(names)];
  return distinct.slice(0, MAX_NAMES).join(', ') + (distinct.length > MAX_NAMES ? ', …' : '');
}
