import { mkdirSync, rmSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import { buildDeclarations } from './build/declarations.js';
import { library } from './build/library.js';
import { ENTRIES, sourcesOf } from './build/parts.js';

// Vitest can only be imported, and Jest's globals must be loaded as the test file was. So these two entries are
// written in both formats, apart from the library, which they import by its name.
const IN_BOTH_FORMATS = ['vitest', 'jest'];

export default defineConfig(({ dts, silent }) => {
  // The builds below run side by side, so none of them can be the one that cleans.
  rmSync('dist', { recursive: true, force: true });
  mkdirSync('dist');

  const common: Options = {
    target: 'node20',
    splitting: false,
    removeNodeProtocol: false,
    external: ['webmocks', '@jest/globals', '@playwright/test'],
    silent,
  };
  return [
    {
      ...common,
      ...library(ENTRIES.filter((name) => !IN_BOTH_FORMATS.includes(name))),
      onSuccess: dts === false ? undefined : () => buildDeclarations(common),
    },
    { ...common, entry: sourcesOf(IN_BOTH_FORMATS), format: ['esm', 'cjs'] },
    { ...common, entry: ['src/entries/preload.ts'], format: 'cjs', bundle: false },
  ];
});
