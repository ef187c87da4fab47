import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const project = (library, environment) => ({
  extends: true,
  test: {
    name: `${library} in ${environment}`,
    environment,
    // Testing Library needs the global afterEach to unmount after each test.
    globals: true,
    include: [`${library}/*.test.jsx`],
    setupFiles: [`${library}/setup.js`],
  },
});

export default defineConfig({
  // Vitest, the DOM emulators and webmocks come from the checkout. Your own project needs no alias and no `server`.
  resolve: { alias: { 'webmocks/vitest': fileURLToPath(new URL('../../dist/vitest.js', import.meta.url)) } },
  test: {
    server: { deps: { external: [/\/dist\//] } },
    projects: ['msw', 'webmocks'].flatMap((library) => [
      project(library, 'jsdom'),
      project(library, 'happy-dom'),
    ]),
  },
});
