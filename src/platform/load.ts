import { messageOf } from './kinds.js';
import { nodeGlobal } from './node-global.js';

interface Modules {
  '@cfworker/json-schema': typeof import('@cfworker/json-schema');
  '@eslint-community/regexpp': typeof import('@eslint-community/regexpp');
  graphql: typeof import('graphql');
  'graphql/execution/collectFields.js': typeof import('graphql/execution/collectFields.js');
  'graphql/language/parser.js': typeof import('graphql/language/parser.js');
  'js-yaml': typeof import('js-yaml');
  ws: typeof import('ws');
  '@xmldom/xmldom': typeof import('@xmldom/xmldom');
  'fast-xml-parser': typeof import('fast-xml-parser');
  'iconv-lite': typeof import('iconv-lite');
  'json-p3': typeof import('json-p3');
  'jsonpath-plus': typeof import('jsonpath-plus');
  'lossless-json': typeof import('lossless-json');
  'mime-types': typeof import('mime-types');
  'path-to-regexp': typeof import('path-to-regexp');
  // Not the package's main module, which would set the global dispatcher.
  'undici/lib/api/index.js': object;
  'undici/lib/dispatcher/dispatcher.js': typeof import('undici').Dispatcher;
  'undici/lib/core/connect.js': typeof import('undici').buildConnector;
  'undici/lib/dispatcher/client.js': typeof import('undici').Client;
  'undici/lib/dispatcher/env-http-proxy-agent.js': typeof import('undici').EnvHttpProxyAgent;
}

const LOAD_FAILED = 'ERR_WEBMOCKS_LOAD';

let nodeRequire: NodeJS.Require | undefined;
const loaded: Partial<Modules> = {};

/** A module of Node's, loaded on first use. An ESM import would also run its lazy getters, at a cost. */
export const builtin: NodeJS.Process['getBuiltinModule'] = nodeGlobal.process.getBuiltinModule;

/** A dependency, loaded synchronously on first use. */
export function load<Name extends keyof Modules>(name: Name): Modules[Name] {
  return (loaded[name] ??= loading(name, () => requireFromHere()(name) as Modules[Name]));
}

/** A copy of a one-file dependency that nobody else sees, and so may be adapted. */
export function loadPrivateCopy(name: string): unknown {
  return loading(name, (): unknown => {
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
  });
}

/** The version of a package that the user has installed beside this one, if it can be found. */
export function installedVersion(name: string): string | undefined {
  try {
    return (requireFromHere()(`${name}/package.json`) as { version?: string }).version;
  } catch {
    return undefined;
  }
}

/** Where this package is installed. */
export function ownFolder(): string | undefined {
  try {
    return builtin('node:path').dirname(requireFromHere().resolve('webmocks/package.json'));
  } catch {
    return undefined;
  }
}

/** For a `catch` that blames its input: a dependency that is missing is no fault of that. */
export function rethrowLoadFailure(error: unknown): void {
  if ((error as { code?: unknown } | undefined)?.code === LOAD_FAILED) throw error;
}

export function loading<T>(name: string, run: () => T): T {
  try {
    return run();
  } catch (error) {
    const message =
      `webmocks cannot load its module '${name}' (${messageOf(error).split('\n', 1)[0]}). If your tests are ` +
      "bundled, mark webmocks as external. If the file system is mocked, let node_modules through, as mock-fs's load() does.";
    throw Object.assign(new Error(message, { cause: error }), { code: LOAD_FAILED });
  }
}

// Node's own `require`, not the runner's: under Jest a dependency then gets Node's globals and its Node
// build, is out of reach of `jest.mock`, and loads once a worker instead of once a test file.
function requireFromHere(): NodeJS.Require {
  return (nodeRequire ??= builtin('node:module').createRequire(ownFile()));
}

/** A user's bundle of ES modules has no `__filename`, and is most likely the program itself. */
function ownFile(): string {
  return typeof __filename === 'string' ? __filename : (process.argv[1] ?? `${process.cwd()}/`);
}
