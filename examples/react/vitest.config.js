import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// webmocks comes from the checkout. In your own project this is 'webmocks/msw', and `server` is not needed.
const webmocks = fileURLToPath(new URL('../../dist/msw.js', import.meta.url));

const project = (library, environment) => ({
  extends: true,
  test: {
    name: `${library} in ${environment}`,
    environment,
    // The one line in which the two differ.
    alias: library === 'webmocks' ? { 'msw/node': webmocks } : {},
  },
});

export default defineConfig({
  test: {
    // Testing Library needs the global afterEach to unmount after each test.
    globals: true,
    setupFiles: ['setup.js'],
    server: { deps: { external: [/\/dist\//] } },
    projects: ['msw', 'webmocks'].flatMap((library) => [
      project(library, 'jsdom'),
      project(library, 'happy-dom'),
    ]),
  },
});
