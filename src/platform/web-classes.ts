import { builtin } from './load.js';
import { nodeGlobal } from './node-global.js';
import type { Undo } from './undo.js';

const pageRequestClasses = new Set<typeof Request>();

/** The `Request` that the test's own code sees. Jest's jsdom has none, and then it is Node's. */
export function requestClass(): typeof Request {
  const ofPage = [...pageRequestClasses].at(-1);
  return ofPage ?? (globalThis as Partial<typeof globalThis>).Request ?? nodeGlobal.Request;
}

/** Has `requestClass` give a class that converts a page's values, even where a polyfill keeps the global. */
export function useRequestClass(pageRequestClass: typeof Request): Undo {
  pageRequestClasses.add(pageRequestClass);
  return () => void pageRequestClasses.delete(pageRequestClass);
}

/** One of Node's own, whose signal Node's `Request` takes. Vitest puts a DOM's class in the place of the global. */
export function newAbortController(): AbortController {
  const isReplaced = 'document' in nodeGlobal;
  return isReplaced ? builtin('node:util').transferableAbortController() : new nodeGlobal.AbortController();
}
