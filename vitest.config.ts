import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { needsSDKs, pages } from './test/project/docs/pages.js';
import { isForPlaywright, samplesIn, samplesPlugin } from './test/project/docs/samples-plugin.js';

const pagesWithSamples = pages
  .filter((page) => !samplesIn(page.text, 'ts').every(isForPlaywright) && !needsSDKs(page))
  .map(({ path }) => path);
// With WEBMOCKS_TEST=dist, the tests run against the build, whose parts load on first use.
const built = process.env.WEBMOCKS_TEST === 'dist';
const entry = (source, build) =>
  fileURLToPath(new URL(built ? `dist/${build}` : `src/${source}`, import.meta.url));
const proxyVariables = Object.keys(process.env).filter((name) => /^(?:https?|all)_proxy$/i.test(name));

export default defineConfig({
  plugins: [samplesPlugin],
  resolve: {
    alias: [
      { find: /^webmocks$/, replacement: entry('index.ts', 'index.js') },
      { find: /^webmocks\/(\w+)$/, replacement: entry('runners/$1.ts', '$1.js') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts', 'examples/**/*.test.ts', ...pagesWithSamples],
    exclude: ['test/integration/package/**', 'test/integration/sdks/**', '**/node_modules/**'],
    testTimeout: 30_000,
    // By default one core stays free, which on a machine with two doubles the time.
    maxWorkers: '100%',
    // A proxy in the developer's shell would take some clients' requests, and add a line to reports.
    env: Object.fromEntries(proxyVariables.map((name) => [name, ''])),
    server: { deps: { external: [/\/dist\//] } },
  },
});
