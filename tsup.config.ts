import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { defineConfig } from 'tsup';
import { buildParts, standIns } from './build/parts.js';

// The bundler of declarations drops `type` from the export of a class, so `instanceof Stub` would compile and
// then fail to import. tsup has no hook that runs after that bundler.
process.once('beforeExit', () => {
  for (const file of ['dist/index.d.ts', 'dist/index.d.cts'].filter(existsSync)) {
    const markTypes = (line: string) =>
      line.replace(/(?<=[{,] )(?!type |anyOrder\b|Status\b|WebMock\b)/g, 'type ');
    writeFileSync(file, readFileSync(file, 'utf8').replace(/^export \{.*/m, markTypes));
  }
});

export default defineConfig({
  entry: { index: 'src/index.ts', vitest: 'src/runners/vitest.ts', jest: 'src/runners/jest.ts' },
  format: ['esm', 'cjs'],
  target: 'node20',
  dts: { banner: '/// <reference lib="esnext.disposable" />' },
  clean: true,
  splitting: false,
  removeNodeProtocol: false,
  // The time to import is proportional to the length. Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  esbuildPlugins: [standIns],
  onSuccess: buildParts,
  // The runner entries import the package by name, so that all three share one WebMock class.
  external: ['webmocks', '@jest/globals'],
  esbuildOptions(options, { format }) {
    options.lineLimit = 200;
    // tsup's own shim takes the URL from `document` when there is one, which is wrong under jsdom.
    if (format === 'cjs') options.define = { ...options.define, 'import.meta.url': '__filename' };
  },
});
