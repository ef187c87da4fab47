import type { JSONPathNode, JSONPathQuery, JSONValue } from 'json-p3';
import { wrongArgument } from '../../../platform/arguments.js';
import { declareFilePath } from '../../../platform/file-path.js';
import { isRecord, messageOf, unwrapURL } from '../../../platform/kinds.js';
import { load, rethrowLoadFailure } from '../../../platform/load.js';
import { copyJSON } from '../../../http/request/json-body.js';
import { MAX_DEPTH } from '../../../http/request/text-body.js';
import { percentDecode, toByteText } from '../../../http/request/percent-encoding.js';
import { repeatsTooMuch, tooManyRepeats } from './aliases.js';
import { Draft, type Location } from './draft.js';
import { readSource, type SourceFile } from './source-file.js';

/** One action of an OpenAPI Overlay. */
export interface OverlayAction {
  /** What errors call the action: its overlay, and its place there. */
  readonly name: string;
  readonly target: string;
  readonly update: unknown;
  /** A JSONPath to the one value of the document that stands in for `update`. */
  readonly copy: string | undefined;
  readonly remove: boolean;
}

/** The actions of the option `overlay`, in order. */
export function declareOverlays(given: unknown = []): OverlayAction[] {
  return [given].flat().flatMap((source) => {
    if (isRecord(source)) return actionsOf(source, 'the overlay');
    if (typeof unwrapURL(source) !== 'string')
      throw wrongArgument('useOpenAPI: overlay', 'a path, an object, or a list of them', source);
    const { root, name } = readSource(declareFilePath('useOpenAPI: overlay', source));
    return actionsOf(root, name);
  });
}

function actionsOf(overlay: unknown, name: string): OverlayAction[] {
  if (
    !isRecord(overlay) ||
    !/^1(?:\.\d+){0,2}$/.test(String(overlay.overlay)) ||
    !Array.isArray(overlay.actions)
  ) {
    throw new TypeError(
      `useOpenAPI: ${name} is no OpenAPI Overlay. It needs overlay: '1.0.0' and a list of actions.`,
    );
  }
  if (repeatsTooMuch(overlay)) throw tooManyRepeats(`reading ${name}`, 'Use a $ref in their place.');
  return overlay.actions.map((action: unknown, i) => {
    const place = `action ${i + 1} of ${name}`;
    const fields = isRecord(action) ? { ...reusedFields(action, overlay, place), ...action } : {};
    const { target, update, copy, remove = false }: Record<string, unknown> = fields;
    const hasOneValue =
      copy === undefined ? update !== undefined : typeof copy === 'string' && update === undefined;
    if (typeof target !== 'string' || typeof remove !== 'boolean' || !(remove || hasOneValue))
      throw new TypeError(`useOpenAPI: ${place} needs a target, and one of update, copy and remove: true.`);
    return { name: place, target, update, copy: copy as string | undefined, remove };
  });
}

/** From Overlay 1.2 on, an action may take its fields from the overlay's `components`. */
function reusedFields(
  { $ref }: Record<string, unknown>,
  { components }: Record<string, unknown>,
  place: string,
): object {
  if (typeof $ref !== 'string') return {};
  const reusable = isRecord(components) && isRecord(components.actions) ? components.actions : {};
  const pointer = percentDecode(toByteText($ref));
  const [, action] =
    Object.entries(reusable).find(
      ([key]) => pointer === `#/components/actions/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`,
    ) ?? [];
  if (isRecord(action) && isRecord(action.fields)) return action.fields;
  throw new TypeError(`useOpenAPI: the $ref '${$ref}' of ${place} points at no reusable action with fields.`);
}

/** A copy of the file with the actions applied. What they leave alone is shared with the original. */
export function applyOverlay(file: SourceFile, actions: readonly OverlayAction[]): SourceFile {
  const draft = new Draft(file.root);
  for (const action of actions) applyAction(action, draft, file.name);
  const added = JSON.stringify(copyJSON(actions, Number));
  return {
    ...file,
    root: draft.root,
    mayHaveRemoteRef: file.mayHaveRemoteRef || added.includes('"$ref"'),
    mayHaveId: file.mayHaveId || /"\$(?:id|self)"/.test(added),
  };
}

function applyAction(action: OverlayAction, draft: Draft, document: string): void {
  const targets = select(`the target of ${action.name}`, action.target, draft.root, document);
  const locations = targets.map(({ location }) => location);
  if (action.remove) {
    // The last goes first, so that removing one item does not move the next.
    for (const location of locations.sort(compareLocations).reverse()) draft.remove(location);
    return;
  }
  const value =
    action.copy === undefined ? action.update : valueToCopy(action.name, action.copy, draft.root, document);
  for (const location of locations) draft.update(location, value);
}

function valueToCopy(action: string, path: string, root: unknown, document: string): unknown {
  const what = `the copy of ${action}`;
  const sources = select(what, path, root, document);
  if (sources.length > 1)
    throw new Error(
      `useOpenAPI: ${what}, ${path}, selects ${sources.length} values in ${document}, and must select one.`,
    );
  if (repeatsTooMuch(sources[0]?.value))
    throw tooManyRepeats(`${what}, ${path},`, 'Use a $ref in its place.');
  // The source may hold one of the targets, and then changes as they are updated.
  return copyJSON(sources[0]?.value);
}

/** The nodes that a JSONPath selects, each once. Throws if there are none. */
function select(what: string, path: string, root: unknown, document: string): JSONPathNode[] {
  const query = compile(what, path);
  // Each step of a path begins with a dot or a bracket, and only `..` goes further than one level.
  const depth = path.includes('..') ? Infinity : path.split(/[.[]/).length - 1;
  if (!query.singularQuery() && repeatsTooMuch(root, depth))
    throw tooManyRepeats(`${what}, ${path},`, 'Name the place more exactly.');
  const { nodes } = query.query(root as JSONValue);
  if (nodes.length > 0)
    return [...new Map(nodes.map((node) => [JSON.stringify(node.location), node])).values()];
  throw new Error(
    `useOpenAPI: ${what}, ${path}, selects nothing in ${document}. A JSONPath does not follow a $ref.`,
  );
}

function compile(what: string, path: string): JSONPathQuery {
  try {
    // By default the library follows `..` for 50 levels.
    return new (load('json-p3').JSONPathEnvironment)({ maxRecursionDepth: MAX_DEPTH }).compile(path);
  } catch (error) {
    rethrowLoadFailure(error);
    throw new TypeError(`useOpenAPI: ${what} is no JSONPath by RFC 9535: ${messageOf(error)}.`, {
      cause: error,
    });
  }
}

function compareLocations(a: Location, b: Location): number {
  const at = a.findIndex((step, i) => step !== b[i]);
  const first = a[at];
  const second = b[at];
  if (first === undefined || second === undefined) return a.length - b.length;
  return first < second ? -1 : 1;
}
