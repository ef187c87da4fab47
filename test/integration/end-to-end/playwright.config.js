import { appendFileSync } from 'node:fs';
import { defineConfig } from '@playwright/test';
import { appEnv } from '../../../dist/playwright.js';

// These come from the test that runs Playwright, which also plays the real API.
const { API, PORT, FRONT_PORT, SERIAL, DISCOVER, PREFIX = '', TALLY } = process.env;

function outsideTests(webMock) {
  if (TALLY) appendFileSync(TALLY, 'ran ');
  webMock.stubRequest('GET', `${API}/discovery`).toRespond().withBody('discovered');
  webMock.stubRequest('GET', '/ready').toRespond().withBody('ready');
}

const env = appEnv({ intercept: [API], serial: Boolean(SERIAL), ...(DISCOVER && { outsideTests }) });
const node = `${PREFIX} "${process.execPath}"`;
const readiness = DISCOVER ? { url: `http://127.0.0.1:${PORT}/plain?path=/ready` } : { port: Number(PORT) };
const app = { name: 'back', command: `${node} app.js`, ...readiness, env };
const front = { command: `${node} front.js`, port: Number(FRONT_PORT), env };

export default defineConfig({
  fullyParallel: true,
  workers: 1,
  timeout: 120_000,
  outputDir: process.env.OUTPUT,
  use: {
    baseURL: `http://127.0.0.1:${FRONT_PORT ?? PORT}`,
    launchOptions: { executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' },
  },
  webServer: FRONT_PORT ? [app, front].map((it) => ({ ...it, reuseExistingServer: true })) : app,
});
