import { runInThisContext } from 'node:vm';

/**
 * Node's own global object. Under Jest, `globalThis` is a sandbox: with jsdom it has no `TextDecoder`
 * or `Response`, and it never holds the dispatcher that `fetch` really uses.
 */
export const nodeGlobal = runInThisContext('globalThis') as typeof globalThis & Record<symbol, unknown>;
