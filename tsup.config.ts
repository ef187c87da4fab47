import { defineConfig } from 'tsup';

export default defineConfig({
  entry: { index: 'src/index.ts', vitest: 'src/runners/vitest.ts', jest: 'src/runners/jest.ts' },
  format: ['esm', 'cjs'],
  target: 'node20',
  dts: { banner: '/// <reference lib="esnext.disposable" />' },
  clean: true,
  splitting: false,
  removeNodeProtocol: false,
  // The runner entries import the package by name, so that all three share one WebMock class.
  external: ['webmocks', '@jest/globals'],
  esbuildOptions(options, { format }) {
    // tsup's own shim takes the URL from `document` when there is one, which is wrong under jsdom.
    if (format === 'cjs') options.define = { ...options.define, 'import.meta.url': '__filename' };
  },
});
