import { rmSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';

const FEATURES = ['dom', 'graphql', 'msw', 'openapi', 'recording', 'websocket'];
const RUNNERS = { vitest: 'src/runners/vitest.ts', jest: 'src/runners/jest.ts' };

const PLAYWRIGHT = { playwright: 'src/runners/playwright.ts' };

const dts = {
  only: true,
  banner: '/// <reference lib="esnext.disposable" />',
  // `npm run typecheck` checks.
  compilerOptions: { noCheck: true },
};

// The builds below run side by side, so none of them can be the one that cleans.
rmSync('dist', { recursive: true, force: true });

const common: Options = {
  target: 'node20',
  splitting: false,
  removeNodeProtocol: false,
  // The runners' entries import the package by its name, and so share its classes.
  external: ['webmocks', '@jest/globals', '@playwright/test'],
  esbuildOptions(options) {
    options.chunkNames = 'shared-[hash]';
    options.alias = {
      '#features': './src/entries/lazy-features.ts',
      '#require-feature': './require-feature.cjs',
      '#commonjs': './index.cjs',
      '#playwright': './playwright.cjs',
    };
    options.external = ['./require-feature.cjs', './index.cjs', './playwright.cjs'];
  },
};

const code: Options[] = [
  // The library: the core as one shared file, a small `index.cjs`, and a file for each feature.
  {
    ...common,
    entry: ['index', 'apps', 'playwright', ...FEATURES].map((name) => `src/entries/${name}.ts`),
    format: 'cjs',
    splitting: true,
    // With this, Rollup writes the CommonJS. Without it Sucrase does, and turns each `?.` into a call of a helper.
    treeshake: true,
  },
  {
    ...common,
    entry: ['src/entries/require-feature.ts', 'src/entries/preload.ts'],
    format: 'cjs',
    bundle: false,
    esbuildOptions: undefined,
  },
  {
    ...common,
    entry: { index: 'src/entries/index.esm.ts', playwright: 'src/entries/playwright.esm.ts' },
    format: 'esm',
  },
  { ...common, entry: RUNNERS, format: ['esm', 'cjs'], publicDir: 'src/entries/declarations' },
];

const declarations: Options[] = [
  { ...common, entry: { types: 'src/index.ts', ...RUNNERS, ...PLAYWRIGHT }, format: 'cjs', dts },
  { ...common, entry: { ...RUNNERS, ...PLAYWRIGHT }, format: 'esm', dts },
];

export default defineConfig((given) => (given.dts === false ? code : [...code, ...declarations]));
