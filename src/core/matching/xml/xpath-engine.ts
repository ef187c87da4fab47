import type { Document, Element, Node } from '@xmldom/xmldom';
import { withoutExponent } from '../../../platform/decimal.js';
import { loadPrivateCopy } from '../../../platform/load.js';
import { XMLNS } from '../../../http/request/xml-body.js';
import { textIn } from '../../../http/request/xml-text.js';

// The `xpath` package has the right grammar and functions, but its node sets take quadratic time to fill and
// to sort, and a name without a prefix matches in no namespace. It also takes indentation for text. This file adapts a private copy. It reaches
// into the package's prototypes, which is why package.json pins the exact version.

export interface Result {
  booleanValue(): boolean;
  numberValue(): number;
  stringValue(): string;
}

export interface NodeSet extends Result {
  nodes: Node[];
  size: number;
  members?: Set<Node>;
  add(node: Node): void;
  first(): Node | null;
  toArray(): Node[];
  stringForNode(node: Node): string;
}

export interface Compiled {
  readonly expression: object;
  /** `namespaces` is asked with the node under test, so that one prefix can stand for several namespaces. */
  evaluate(options: {
    node: Node;
    functions?: object;
    namespaces(prefix: string, node: Node): string | undefined;
  }): Result;
}

interface Context {
  namespaceResolver: { getNamespace(prefix: string, node: Node): string | null };
}

interface Engine {
  parse(source: string): Compiled;
  XNodeSet: { new (): NodeSet; prototype: NodeSet };
  XNumber: { new (): Result; prototype: Result & { toString(this: Result): string } };
  XBoolean: new () => Result;
  PathExpr: { applySteps(steps: unknown[], context: Context, nodes: Node[]): Node[] };
  NodeTest: {
    nameSpaceMatches(prefix: string | null, context: Context, node: Node): boolean;
    nameTestAny: { matches(node: Node): boolean };
  };
}

let engine: Engine | undefined;
const positions = new WeakMap<Node, Map<Node, number>>();

export function xpathEngine(): Engine {
  return (engine ??= adapt(loadPrivateCopy('xpath') as Engine));
}

/** Every node of a document, attributes too, in document order. */
export function nodesOf(document: Document): Iterable<Node> {
  return positionsIn(document).keys();
}

function adapt(copy: Engine): Engine {
  const { XNodeSet, PathExpr, NodeTest } = copy;
  XNodeSet.prototype.add = function (node) {
    if (this.members?.has(node)) return;
    (this.members ??= new Set()).add(node);
    this.size = this.nodes.push(node);
  };
  XNodeSet.prototype.toArray = function () {
    return this.nodes.length < 2
      ? [...this.nodes]
      : this.nodes.toSorted((a, b) => positionOf(a) - positionOf(b));
  };
  XNodeSet.prototype.first = function () {
    return this.toArray()[0] ?? null;
  };

  const { stringForNode } = XNodeSet.prototype as { stringForNode: (this: NodeSet, node: Node) => string };
  XNodeSet.prototype.stringForNode = function (node) {
    return holdsText(node) ? textIn(node) : stringForNode.call(this, node);
  };

  copy.XNumber.prototype.toString = function () {
    return withoutExponent(this.numberValue());
  };

  const { applySteps } = PathExpr;
  PathExpr.applySteps = (steps, context, start) =>
    steps.reduce<Node[]>((nodes, step) => [...new Set(applySteps([step], context, nodes))], start);

  // In XPath's data model a namespace declaration is no attribute.
  const { matches } = NodeTest.nameTestAny;
  NodeTest.nameTestAny.matches = (node) => node.namespaceURI !== XMLNS && matches(node);
  NodeTest.nameSpaceMatches = (prefix, context, node) =>
    prefix
      ? context.namespaceResolver.getNamespace(prefix, node) === (node.namespaceURI ?? '')
      : node.namespaceURI !== XMLNS;
  return copy;
}

function holdsText(node: Node): boolean {
  const { nodeType } = node;
  return nodeType === node.ELEMENT_NODE || nodeType === node.TEXT_NODE || nodeType === node.DOCUMENT_NODE;
}

function positionOf(node: Node): number {
  const known = positionsIn(node.ownerDocument ?? node);
  // The engine makes up the nodes of the namespace axis, which come right after their element.
  return known.get(node) ?? known.get((node as Node & { ownerElement: Node }).ownerElement)! + 0.5;
}

function positionsIn(document: Node): Map<Node, number> {
  const known = positions.get(document);
  if (known) return known;
  const found = new Map<Node, number>();
  const visit = (node: Node): void => {
    found.set(node, found.size);
    const { attributes } = node as Partial<Element>;
    for (let i = 0; attributes && i < attributes.length; i++) found.set(attributes[i]!, found.size);
    for (let child = node.firstChild; child; child = child.nextSibling) visit(child);
  };
  visit(document);
  positions.set(document, found);
  return found;
}
