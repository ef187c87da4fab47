import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

import { needsSDKs, pages } from '../../project/docs/pages.js';
import { samplesPlugin } from '../../project/docs/samples-plugin.js';

const fromSDKs = {
  name: 'from-sdks',
  resolveId(name, importer) {
    return importer?.endsWith('.md') ? this.resolve(name, fileURLToPath(import.meta.url)) : undefined;
  },
};

const built = (file) => fileURLToPath(new URL(`../../../dist/${file}.js`, import.meta.url));
const project = (environment, include) => ({
  extends: true,
  test: { name: environment, environment, include },
});

export default defineConfig({
  plugins: [samplesPlugin, fromSDKs],
  // For `await using`.
  oxc: { target: 'es2022', include: /\.[jt]s$/, exclude: /node_modules|dist/ },
  resolve: {
    alias: [
      { find: /^webmocks$/, replacement: built('index') },
      { find: /^webmocks\/vitest$/, replacement: built('vitest') },
      { find: /^webmocks\/msw$/, replacement: built('msw') },
    ],
  },
  test: {
    testTimeout: 30_000,
    // By default one core stays free, which on a machine with two doubles the time.
    maxWorkers: '100%',
    env: { AWS_EC2_METADATA_DISABLED: 'true' },
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      project('node', [
        'test/integration/sdks/*/*.test.js',
        ...pages.filter(needsSDKs).map(({ path }) => path),
      ]),
      project('jsdom', ['test/integration/sdks/dom/*.page.js', 'test/integration/sdks/*/table.test.js']),
      project('happy-dom', [
        'test/integration/sdks/dom/*.page.js',
        'test/integration/sdks/{intercept,dom,msw}/table.test.js',
      ]),
    ],
  },
});
