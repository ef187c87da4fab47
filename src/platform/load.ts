import { nodeGlobal } from './node-global.js';

interface Modules {
  '@fastify/busboy': typeof import('@fastify/busboy');

  '@xmldom/xmldom': typeof import('@xmldom/xmldom');
  'iconv-lite': typeof import('iconv-lite');
  'json-p3': typeof import('json-p3');
  'jsonpath-plus': typeof import('jsonpath-plus');
  'lossless-json': typeof import('lossless-json');
  'mime-types': typeof import('mime-types');
}

let nodeRequire: NodeJS.Require | undefined;
const loaded: Partial<Modules> = {};

/** A module of Node's, loaded on first use. An ESM import would also run its lazy getters, at a cost. */
export const builtin: NodeJS.Process['getBuiltinModule'] = nodeGlobal.process.getBuiltinModule;

// Node's own `require`, not the runner's: under Jest a dependency then gets Node's globals and its Node
// build, is out of reach of `jest.mock`, and loads once a worker instead of once a test file.
function requireFromHere(): NodeJS.Require {
  return (nodeRequire ??= builtin('node:module').createRequire(import.meta.url));
}

/** A dependency, loaded synchronously on first use. */
export function load<Name extends keyof Modules>(name: Name): Modules[Name] {
  return (loaded[name] ??= requireFromHere()(name) as Modules[Name]);
}

/** A copy of a one-file dependency that nobody else sees, and so may be adapted. */
export function loadPrivateCopy(name: string): unknown {
  const { cache, resolve } = requireFromHere();
  const file = resolve(name);
  const shared = cache[file];
  delete cache[file];
  try {
    return requireFromHere()(file);
  } finally {
    if (shared) cache[file] = shared;
    else delete cache[file];
  }
}
