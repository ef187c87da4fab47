import { copyJSON } from '../../../http/request/json-body.js';
import { isRecord, setOwn } from '../../../platform/kinds.js';

type Container = Record<string | number, unknown>;

/** The keys and indexes that lead from the root to a value. */
export type Location = readonly (string | number)[];

/** A value that is copied as far as it is changed. */
export class Draft {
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
