import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { pages } from './test/docs/pages.js';
import { samplesIn, samplesPlugin } from './test/docs/samples-plugin.js';

const pagesWithSamples = pages.filter(({ text }) => samplesIn(text, 'ts').length > 0).map(({ path }) => path);
const source = (file) => fileURLToPath(new URL(`src/${file}`, import.meta.url));

export default defineConfig({
  plugins: [samplesPlugin],
  resolve: {
    alias: [
      { find: /^webmocks$/, replacement: source('index.ts') },
      { find: /^webmocks\/vitest$/, replacement: source('runners/vitest.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts', 'examples/**/*.test.ts', ...pagesWithSamples],
    exclude: ['test/package/**'],
    testTimeout: 30_000,
  },
});
