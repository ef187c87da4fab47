import { defineConfig } from '@playwright/test';
import { appEnv } from 'webmocks/playwright';

const port = Number(process.env.PORT ?? 3117);
const isDev = Boolean(process.env.DEV);
// `next dev` asks npm's registry for the newest version.
const intercept = ['https://api.shop.test', ...(isDev ? ['https://registry.npmjs.org'] : [])];

export default defineConfig({
  fullyParallel: true,
  workers: 2,
  use: { launchOptions: { executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' } },
  webServer: {
    command: `${isDev ? 'next dev' : 'next build && next start'} --hostname 127.0.0.1 --port ${port}`,
    port,
    timeout: 180_000,
    env: {
      END_TO_END: '1',
      NEXT_TELEMETRY_DISABLED: '1',
      ...appEnv({ intercept, blockNetwork: true }),
    },
  },
});
