import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const built = (file) => fileURLToPath(new URL(`../dist/${file}.js`, import.meta.url));
const project = (environment, include) => ({
  extends: true,
  test: { name: environment, environment, include },
});

export default defineConfig({
  // For `await using`.
  oxc: { target: 'es2022', include: /\.[jt]s$/, exclude: /node_modules|dist/ },
  resolve: {
    alias: [
      { find: /^webmocks$/, replacement: built('index') },
      { find: /^webmocks\/vitest$/, replacement: built('vitest') },
    ],
  },
  test: {
    testTimeout: 30_000,
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      project('node', ['sdks/*/*.test.js']),
      project('jsdom', ['sdks/*/table.test.js']),
      project('happy-dom', ['sdks/intercept/table.test.js']),
    ],
  },
});
