// Nothing else of the package touches Node before this file has run.
if (typeof process === 'undefined' || typeof process.getBuiltinModule !== 'function') {
  throw new Error(
    "webmocks opens a real server, so it runs in Node 20.19 or later, and not in a browser. In the place of Vitest's " +
      "browser mode, use the environment jsdom or happy-dom with the option `dom`, or Playwright with 'webmocks/playwright'.",
  );
}

// Not an import, which as a `require` would not survive in a user's bundle of ES modules.
const { runInThisContext } = process.getBuiltinModule('node:vm');

/**
 * Node's own global object. Under Jest, `globalThis` is a sandbox: with jsdom it has no `TextDecoder`
 * or `Response`, and it never holds the dispatcher that `fetch` really uses.
 */
export const nodeGlobal = runInThisContext('globalThis') as typeof globalThis & Record<symbol, unknown>;

/** Making a symbol for each look-up would show in the time of a test, since every write to a socket asks for several. */
const threadValues = new Map<string, unknown>();

/** One value for the thread, which the ESM and CommonJS builds and all of Jest's sandboxes share. */
export function oncePerThread<T>(name: string, make: () => T): T {
  if (!threadValues.has(name))
    threadValues.set(name, (nodeGlobal[Symbol.for(`webmocks.${name}`)] ??= make()));
  return threadValues.get(name) as T;
}
