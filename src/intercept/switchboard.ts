import { nodeGlobal } from '../platform/node-global.js';
import { parseURL } from '../platform/parse-url.js';
import type { SideDoor } from '../server/server.js';

interface Switchboard {
  /** Where each intercepted origin's requests go. */
  readonly doors: Map<string, SideDoor>;
  /** How to undo each replacement, by the object that it was made on. */
  readonly undos: Map<object, () => void>;
}

const KEY = Symbol.for('webmocks.switchboard');

/** One for the process, as the agents are: the ESM and CommonJS builds and all of Jest's sandboxes share it. */
export function switchboard(): Switchboard {
  return (nodeGlobal[KEY] ??= { doors: new Map(), undos: new Map() }) as Switchboard;
}

/** Puts a method in front of an object's own or inherited one, unless that is done already. */
export function replaceMethod<Method>(
  target: object,
  name: string,
  wrap: (original: Method) => Method,
): void {
  const { undos } = switchboard();
  if (undos.has(target)) return;
  const own = Object.getOwnPropertyDescriptor(target, name);
  const value = wrap(Reflect.get(target, name) as Method);
  Object.defineProperty(target, name, {
    value,
    writable: true,
    configurable: true,
    enumerable: own?.enumerable ?? false,
  });
  undos.set(target, () => {
    // What someone else has since put on top is theirs. Ours, under it, passes everything through.
    if (Reflect.get(target, name) !== value) return;
    if (own) Object.defineProperty(target, name, own);
    else Reflect.deleteProperty(target, name);
  });
}

export function restoreMethods(): void {
  const { undos } = switchboard();
  for (const undo of undos.values()) undo();
  undos.clear();
}

export function originOf(url: unknown): string {
  return parseURL(String(url))?.origin ?? '';
}
