import type { JSONValue } from 'json-p3';
import { wrongArgument } from '../../../platform/arguments.js';
import { declareFilePath } from '../../../platform/file-path.js';
import { isRecord, messageOf, setOwn, unwrapURL } from '../../../platform/kinds.js';
import { load, rethrowLoadFailure } from '../../../platform/load.js';
import { copyJSON } from '../../../http/request/json-body.js';
import { readSource, type SourceFile } from './source-file.js';

/** One action of an OpenAPI Overlay. */
export interface OverlayAction {
  /** For errors: the overlay, and the action's place in it. */
  readonly name: string;
  readonly target: string;
  readonly update: unknown;
  readonly remove: boolean;
}

type Container = Record<string | number, unknown>;
type Location = readonly (string | number)[];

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
  return overlay.actions.map((action: unknown, i) => {
    const place = `action ${i + 1} of ${name}`;
    const { target, update, remove = false } = isRecord(action) ? action : ({} as Container);
    if (typeof target === 'string' && typeof remove === 'boolean' && (remove || update !== undefined))
      return { name: place, target, update, remove };
    throw new TypeError(`useOpenAPI: ${place} needs a target, and either update or remove: true.`);
  });
}

/** A copy of the file with the actions applied. What they leave alone is shared with the original. */
export function applyOverlay(file: SourceFile, actions: readonly OverlayAction[]): SourceFile {
  const draft = new Draft(file.root);
  for (const action of actions) {
    const locations = select(action, draft.root, file.name);
    // From the end, so that removing one item does not move the next.
    if (action.remove)
      for (const location of locations.sort(compareLocations).reverse()) draft.remove(location);
    else for (const location of locations) draft.update(location, action.update);
  }
  const added = JSON.stringify(copyJSON(actions, Number));
  return {
    ...file,
    root: draft.root,
    mayHaveRemoteRef: file.mayHaveRemoteRef || added.includes('"$ref"'),
    mayHaveId: file.mayHaveId || added.includes('"$id"'),
  };
}

function select({ name, target }: OverlayAction, root: unknown, document: string): Location[] {
  let locations: Location[];
  try {
    locations = load('json-p3')
      .query(target, root as JSONValue)
      .locations();
  } catch (error) {
    rethrowLoadFailure(error);
    throw new TypeError(
      `useOpenAPI: the target of ${name} is no JSONPath by RFC 9535: ${messageOf(error)}.`,
      { cause: error },
    );
  }
  if (locations.length > 0) return [...new Map(locations.map((it) => [JSON.stringify(it), it])).values()];
  throw new Error(
    `useOpenAPI: the target of ${name}, ${target}, selects nothing in ${document}. A target does not follow a $ref.`,
  );
}

function compareLocations(a: Location, b: Location): number {
  const at = a.findIndex((step, i) => step !== b[i]);
  const first = a[at];
  const second = b[at];
  if (first === undefined || second === undefined) return a.length - b.length;
  return first < second ? -1 : 1;
}

/** A value that is copied as far as it is changed. */
class Draft {
  readonly #holder: Container;
  readonly #own = new WeakSet<object>();

  constructor(root: unknown) {
    this.#holder = { root };
  }

  get root(): unknown {
    return this.#holder.root;
  }

  update(location: Location, update: unknown): void {
    const { parent, key } = this.#open(location);
    const target = parent[key];
    setOwn(
      parent,
      String(key),
      merge(target, Array.isArray(target) && !Array.isArray(update) ? [update] : update),
    );
  }

  remove(location: Location): void {
    const { parent, key } = this.#open(location);
    if (Array.isArray(parent)) parent.splice(Number(key), 1);
    else delete parent[key];
  }

  #open(location: Location): { parent: Container; key: string | number } {
    let parent = this.#holder;
    let key: string | number = 'root';
    for (const step of location) {
      const inner = parent[key] as Container;
      const own = this.#own.has(inner) ? inner : shallowCopy(inner);
      this.#own.add(own);
      setOwn<unknown>(parent, String(key), own);
      parent = own;
      key = step;
    }
    return { parent, key };
  }
}

function shallowCopy(container: Container): Container {
  return Array.isArray(container) ? (container.slice() as unknown as Container) : { ...container };
}

/** Objects are merged at any depth, arrays are joined, and anything else is replaced. */
function merge(target: unknown, update: unknown): unknown {
  if (Array.isArray(target) && Array.isArray(update)) return target.concat(copyJSON(update));
  if (!isRecord(target) || !isRecord(update)) return copyJSON(update);
  const merged = { ...target };
  for (const [key, value] of Object.entries(update))
    setOwn(merged, key, merge(Object.hasOwn(target, key) ? target[key] : undefined, value));
  return merged;
}
