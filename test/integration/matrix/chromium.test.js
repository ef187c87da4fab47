import { execFileSync } from 'node:child_process';
import { chromium } from '@playwright/test';
import { expect, onTestFinished, test } from 'vitest';
import { WebMock } from '../../../dist/index.js';
import cases from './table/cases.cjs';
import declareRoutes from './table/routes.cjs';

test("the table's answers are Chromium's", async () => {
  const webMock = await WebMock.start({ cors: true, defaults: declareRoutes });
  onTestFinished(() => webMock.stop());
  webMock.stubRequest('GET', '/').toRespond().withBody('<!doctype html>', 'text/html');
  webMock.stubRequest('GET', '/favicon.ico').toRespond(204);
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--host-resolver-rules=MAP localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`http://localhost:${webMock.port}/`);

  const outcomes = await page.evaluate(`(async () => {
    const outcomes = {};
    for (const [name, run] of (${cases})('${webMock.baseURL}')) outcomes[name] = await Promise.resolve().then(run).catch(String);
    return outcomes;
  })()`);

  expect(outcomes).toEqual(Object.fromEntries(cases('').map(([name, , expected]) => [name, expected])));
});
