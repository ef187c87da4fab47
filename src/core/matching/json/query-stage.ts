import type { JSONPathNode, JSONPathQuery, JSONValue } from 'json-p3';
import { isContainer } from '../../../platform/kinds.js';
import { load } from '../../../platform/load.js';

// The engine's own segments list all that a selector finds in a value before they yield any of it, and its walk for
// `..` nests a generator for each level. A stage holds one node for each level, however many items an array has.

/** One segment of a JSONPath, from the nodes before it to the nodes after it. */
export type Stage = (nodes: Iterable<JSONPathNode>) => Iterable<JSONPathNode>;

type Segment = JSONPathQuery['segments'][number];
type Step = string | number;

export function stageOf(segment: Segment): Stage {
  const descends = segment.toString().startsWith('..');
  const selectors = segment.selectors.map(lazySelector);
  return function* (nodes) {
    for (const start of nodes) {
      for (const node of descends ? selfAndDescendants(start) : [start]) {
        for (const select of selectors) yield* select(node);
      }
    }
  };
}

function lazySelector(
  selector: Segment['selectors'][number],
): (node: JSONPathNode) => Iterable<JSONPathNode> {
  const { FilterSelector, WildcardSelector } = load('json-p3').jsonpath.selectors;
  if (selector instanceof WildcardSelector) return (node) => children(node, () => true);
  if (!(selector instanceof FilterSelector)) return (node) => selector.lazyResolve(node);
  // A filter's own `lazyResolve` would also run the queries inside it by the engine's nested generators.
  const { environment, expression } = selector;
  return (node) =>
    children(node, (currentValue, currentKey) =>
      expression.evaluate({ environment, currentValue, currentKey, rootValue: node.root }),
    );
}

/** The objects and arrays from a node down, in the order of the document. Plain values are left out, since no selector finds anything in one. */
function* selfAndDescendants(start: JSONPathNode): Iterable<JSONPathNode> {
  yield start;
  const levels = [children(start, isContainer)];
  for (let level = levels.at(-1); level; level = levels.at(-1)) {
    const next = level.next();
    if (next.done) levels.pop();
    else {
      yield next.value;
      levels.push(children(next.value, isContainer));
    }
  }
}

function* children(
  { value, location, root }: JSONPathNode,
  keeps: (member: JSONValue, step: Step) => boolean,
): Generator<JSONPathNode> {
  if (!isContainer(value)) return;
  const { JSONPathNode } = load('json-p3');
  for (const step of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const member = (value as Record<Step, JSONValue>)[step];
    if (keeps(member, step)) yield new JSONPathNode(member, [...location, step], root);
  }
}
