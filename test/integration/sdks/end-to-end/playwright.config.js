import { defineConfig } from '@playwright/test';
import { appEnv } from '../../../../dist/playwright.js';

// The ports come from the test that runs Playwright, which also plays the real API.
const { API, PORT, REUSE } = process.env;

export default defineConfig({
  fullyParallel: true,
  workers: 4,
  outputDir: process.env.OUTPUT,
  use: { launchOptions: { executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' } },
  webServer: {
    command: `"${process.execPath}" app.cjs`,
    port: Number(PORT),
    reuseExistingServer: Boolean(REUSE),
    env: appEnv({
      intercept: [API],
      blockNetwork: process.env.BLOCK ? { loopback: false, allow: [/^db\.test:/] } : false,
    }),
  },
});
