import type { JSONPathNode, JSONPathQuery, JSONValue } from 'json-p3';
import { messageOf } from '../../../platform/kinds.js';
import { load, rethrowLoadFailure } from '../../../platform/load.js';
import { copyJSON, type JSONDocument } from '../../../http/request/json-body.js';
import { withDottedKeys } from './lookalikes.js';
import { plainPath } from './plain-path.js';
import { explainOverflow, parseQuery } from './query-engine.js';
import { compileScriptFilter, findScriptFilters, maskLiterals } from './script-filter.js';
import { pathText, type Selector, valueAt } from './selector.js';

type Stage = (nodes: Iterable<JSONPathNode>) => Iterable<JSONPathNode>;

const ONLY_NAMES = /^\$(?:\.[\p{L}_][\p{L}\d_]*)+$/u;

const withPlainNumbers = new WeakMap<JSONDocument, unknown>();

/** An RFC 9535 JSONPath, or one that would be but for its script filters. */
export function queryPath(path: string): Selector {
  const stages = compile(path);
  let others: Map<string, Selector> | undefined;
  const start = (document: JSONDocument): Iterable<JSONPathNode> => {
    const root = searchable(document) as JSONValue;
    return [new (load('json-p3').JSONPathNode)(root, [], root)];
  };
  return {
    *select(document) {
      try {
        for (const { location } of stages.reduce((nodes, stage) => stage(nodes), start(document))) {
          yield { value: valueAt(document.root, location), location };
        }
      } catch (error) {
        throw explainOverflow(path, error);
      }
    },
    *lookalikes(document) {
      if (ONLY_NAMES.test(path)) {
        yield* plainPath(path.slice(2)).lookalikes?.(document) ?? [];
        return;
      }
      others ??= dottedSelectors(path);
      for (const [other, selector] of others)
        for (const { value } of selector.select(document)) yield { value, path: other };
    },
    reach(document) {
      let nodes = [...start(document)];
      for (const stage of stages) {
        const next = [...stage(nodes)];
        if (next.length === 0) break;
        nodes = next;
      }
      const { location } = nodes[0]!;
      return { at: pathText(location), value: valueAt(document.root, location) };
    },
  };
}

/** In a script, the last name of `@.a.b()` is a method, and a key in its place would fail. */
function dottedSelectors(path: string): Map<string, Selector> {
  const paths = withDottedKeys(path).filter((other) => !maskLiterals(other).includes(']('));
  return new Map(paths.map((other) => [other, queryPath(other)]));
}

// Filters know only `number`. What they select is then read from the exact document.
function searchable(document: JSONDocument): unknown {
  if (!document.hasBigIntegers) return document.root;
  if (!withPlainNumbers.has(document)) withPlainNumbers.set(document, copyJSON(document.root, Number));
  return withPlainNumbers.get(document);
}

function compile(path: string): Stage[] {
  let stages: Stage[];
  try {
    stages = compileStandard(path);
  } catch (error) {
    rethrowLoadFailure(error);
    throw new TypeError(`withJSON: the JSONPath '${path}' is malformed: ${messageOf(error)}`, {
      cause: error,
    });
  }
  const inexact = maskLiterals(path)
    .match(/(?<![\w.])\d{16,}(?![\w.])/g)
    ?.find((it) => !Number.isSafeInteger(Number(it)));
  if (inexact === undefined) return stages;
  throw new TypeError(
    `withJSON: a filter cannot compare ${inexact} exactly. Select the field, and pass ${inexact}n as the value.`,
  );
}

function compileStandard(path: string): Stage[] {
  let query: JSONPathQuery;
  try {
    query = parseQuery(path);
  } catch (error) {
    if (findScriptFilters(path).length === 0) throw error;
    return compileWithScripts(path);
  }
  return query.segments.map(stageOf);
}

// The engine's own walk for `..` nests a generator for each level, so its time grows with the square of the depth.
function stageOf(segment: JSONPathQuery['segments'][number]): Stage {
  if (!segment.toString().startsWith('..')) return (nodes) => segment.lazyResolve(nodes);
  return function* (nodes) {
    for (const start of nodes) {
      for (const node of selfAndDescendants(start)) {
        for (const selector of segment.selectors) yield* selector.resolve(node);
      }
    }
  };
}

/** The objects and arrays from a node down, in the order of the document. Plain values are left out, since no selector finds anything in one. */
function* selfAndDescendants(start: JSONPathNode): Iterable<JSONPathNode> {
  const { JSONPathNode } = load('json-p3');
  const pending = [start];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const { value, location, root } = node;
    if (typeof value !== 'object' || value === null) continue;
    yield node;
    const members = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
    for (const [step, member] of members.reverse())
      pending.push(new JSONPathNode(member, [...location, step], root));
  }
}

// JSONPath-Plus runs only the scripts. Each stands in the path as a wildcard, so that the standard engine
// still checks and walks everything around them.
function compileWithScripts(path: string): Stage[] {
  const filters = findScriptFilters(path);
  const standard = filters.reduce(
    (text, { start, end }) => text.slice(0, start) + '*'.padEnd(end - start) + text.slice(end),
    path,
  );
  const pending = new Map(filters.map(({ start, script }) => [start, compileScriptFilter(script)]));
  const stages = parseQuery(standard).segments.map((segment): Stage => {
    const at = segment.selectors[0]!.token.index;
    const keeps = pending.get(at);
    pending.delete(at);
    const stage = stageOf(segment);
    return function* (nodes) {
      for (const node of stage(nodes)) if (!keeps || keeps(node)) yield node;
    };
  });
  if (pending.size > 0) throw new SyntaxError('a script filter cannot stand inside another filter');
  return stages;
}
