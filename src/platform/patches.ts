import { oncePerThread } from './node-global.js';
import { missingMember } from './node-internals.js';

// Other libraries patch the same methods, and when they are undone they put back whatever they had found, whoever
// has come since. So a patch of ours may be covered, removed, or uncovered again at any time. It is therefore laid
// anew whenever it is not on top, and each of its layers must be harmless beneath another.

type Method = (...args: never[]) => unknown;
/** Takes a call's `this` and arguments, and the method beneath. */
export type Handler<M extends Method> = (
  original: M,
  self: ThisParameterType<M>,
  args: Parameters<M>,
) => ReturnType<M>;

interface Patch {
  readonly target: object;
  readonly name: string;
  readonly handler: Handler<Method>;
  readonly owner: Owner;
}

/** The patches of one owner are undone together. Those of intercepts and blocks have none. */
type Owner = object | undefined;

interface Patches {
  active: Patch[];
  readonly undos: (() => void)[];
  /** For each layer, the property that it covers. */
  readonly covered: WeakMap<object, PropertyDescriptor | undefined>;
}

function patches(): Patches {
  return oncePerThread('patch-layers', () => ({ active: [], undos: [], covered: new WeakMap() }));
}

/** Puts a handler in front of an object's method. Returns false if that is done already. */
export function patchMethod<M extends Method>(
  target: object,
  name: string,
  handler: Handler<M>,
  owner?: Owner,
): boolean {
  if (activePatches(target, name).some((patch) => patch.owner === owner)) return false;
  if (typeof Reflect.get(target, name) !== 'function')
    throw missingMember(`${target.constructor.name}#${name}`);
  patches().active.push({ target, name, handler: handler as unknown as Handler<Method>, owner });
  keepOnTop(target, name);
  return true;
}

/**
 * The object in a prototype chain that has a method as its own, which is the place to patch it. If a prototype gains and
 * loses a property in every test, V8 throws away its optimised code for all sockets each time.
 */
export function ownerOf(target: object, name: string): object {
  const parent = Object.getPrototypeOf(target) as object | null;
  return parent && name in parent && !Object.hasOwn(target, name) ? ownerOf(parent, name) : target;
}

export function keepOnTop(target: object, name: string): void {
  const original = Reflect.get(target, name) as Method;
  if (patches().covered.has(original) || activePatches(target, name).length === 0) return;
  // A proxy, so that a spy beneath it can still be asked about its calls.
  const layer = new Proxy(original, {
    apply(_, self: unknown, args: never[]): unknown {
      const active = activePatches(target, name);
      if (active.length === 0) removeLayers(target, name);
      return Reflect.apply(active.reduce(wrap, original), self, args);
    },
  });
  const own = Object.getOwnPropertyDescriptor(target, name);
  patches().covered.set(layer, own);
  Object.defineProperty(target, name, {
    value: layer,
    writable: true,
    // A polyfill may have made it writable alone.
    configurable: own?.configurable ?? true,
    enumerable: own?.enumerable,
  });
}

/** Runs when the patches that have no owner are undone. */
export function onUndo(undo: () => void): void {
  patches().undos.push(undo);
}

export function undoPatches(owner?: Owner): void {
  const undone = patches().active.filter((patch) => patch.owner === owner);
  patches().active = patches().active.filter((patch) => patch.owner !== owner);
  for (const { target, name } of undone)
    if (activePatches(target, name).length === 0) removeLayers(target, name);
  if (!owner) for (const undo of patches().undos.splice(0)) undo();
}

function activePatches(target: object, name: string): Patch[] {
  return patches().active.filter((patch) => patch.target === target && patch.name === name);
}

function wrap(beneath: Method, { handler }: Patch): Method {
  return function (this: unknown, ...args) {
    return handler(beneath, this, args);
  };
}

/** Removes the layers on top of a method. One that is uncovered later removes itself at its next call. */
function removeLayers(target: object, name: string): void {
  const { covered } = patches();
  for (let top: unknown; covered.has((top = Reflect.get(target, name)) as object);) {
    const own = covered.get(top as object);
    if (own) Object.defineProperty(target, name, own);
    else Reflect.deleteProperty(target, name);
  }
}
