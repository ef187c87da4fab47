import { oncePerThread } from '../platform/node-global.js';
import { missingMember } from '../platform/node-internals.js';

interface Patch {
  readonly target: object;
  readonly name: string;
  undo(): void;
}

function patches(): Patch[] {
  return oncePerThread('patches', () => []);
}

/** Puts a method in front of an object's own, unless that is done already. */
export function patchMethod<Method>(target: object, name: string, wrap: (original: Method) => Method): void {
  if (patches().some((patch) => patch.target === target && patch.name === name)) return;
  const own = Object.getOwnPropertyDescriptor(target, name);
  const original: unknown = Reflect.get(target, name);
  if (typeof original !== 'function') throw missingMember(`${target.constructor.name}#${name}`);
  const value = wrap(original as Method);
  Object.defineProperty(target, name, {
    value,
    writable: true,
    configurable: true,
    enumerable: own?.enumerable,
  });
  patches().push({
    target,
    name,
    undo() {
      // What someone else has since put on top is theirs. Ours, under it, passes everything through.
      if (Reflect.get(target, name) !== value) return;
      if (own) Object.defineProperty(target, name, own);
      else Reflect.deleteProperty(target, name);
    },
  });
}

export function undoPatches(): void {
  for (const patch of patches().splice(0)) patch.undo();
}
