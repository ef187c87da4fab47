import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/integration/matrix/*.test.js'],
    testTimeout: 600_000,
    hookTimeout: 120_000,
    fileParallelism: false,
    server: { deps: { external: [/\/dist\//, /\.cjs$/] } },
  },
});
