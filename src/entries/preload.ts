/* eslint-disable @typescript-eslint/no-require-imports */
// This file is compiled but not bundled. NODE_OPTIONS has any Node load it, also one that is too old for the rest.

if ('getBuiltinModule' in process && !('bun' in process.versions || 'deno' in process.versions)) {
  (require('./apps.cjs') as typeof import('../network/apps/index.js')).preload();
}
