import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/integration/end-to-end/*.test.js'],
    testTimeout: 280_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
