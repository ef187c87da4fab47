import { builtin } from './load.js';
import { nodeGlobal } from './node-global.js';

/** The `Request` that the test's own code sees. Jest's jsdom has none, and then it is Node's. */
export function requestClass(): typeof Request {
  return (globalThis as Partial<typeof globalThis>).Request ?? nodeGlobal.Request;
}

/** One of Node's own, whose signal Node's `Request` takes. Vitest puts a DOM's class in the place of the global. */
export function newAbortController(): AbortController {
  const isReplaced = 'document' in nodeGlobal;
  return isReplaced ? builtin('node:util').transferableAbortController() : new nodeGlobal.AbortController();
}
