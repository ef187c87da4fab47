import type { JSONPathNode, JSONPathQuery, JSONValue } from 'json-p3';
import { messageOf } from '../../../platform/kinds.js';
import { load, rethrowLoadFailure } from '../../../platform/load.js';
import { copyJSON, type JSONDocument } from '../../../http/request/json-body.js';
import { withDottedKeys } from './lookalikes.js';
import { plainPath } from './plain-path.js';
import { explainOverflow, parseQuery } from './query-engine.js';
import { type Stage, stageOf } from './query-stage.js';
import { compileScriptFilter, findScriptFilters, maskLiterals } from './script-filter.js';
import { type Location, pathText, type Selector, valueAt } from './selector.js';

const ONLY_NAMES = /^\$(?:\.[\p{L}_][\p{L}\d_]*)+$/u;

const withPlainNumbers = new WeakMap<JSONDocument, unknown>();

/** An RFC 9535 JSONPath, or one that would be but for its script filters. */
export function queryPath(path: string): Selector {
  const stages = compile(path);
  let others: Map<string, Selector> | undefined;
  return {
    *select(document) {
      try {
        for (const { location } of run(stages, document)) {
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
      let location: Location = [];
      for (let length = 1; length < stages.length; length++) {
        const [first] = run(stages.slice(0, length), document);
        if (!first) break;
        ({ location } = first);
      }
      return { at: pathText(location), value: valueAt(document.root, location) };
    },
  };
}

function run(stages: readonly Stage[], document: JSONDocument): Iterable<JSONPathNode> {
  const root = searchable(document) as JSONValue;
  const start: Iterable<JSONPathNode> = [new (load('json-p3').JSONPathNode)(root, [], root)];
  return stages.reduce((nodes, stage) => stage(nodes), start);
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
