import { expect, test as base } from '../../../dist/playwright.js';
import { answerWith, textAt } from './specs.js';

const URL_OF_CALL = `${process.env.API}/name`;
const ADVICE = /webmocks refused a request to https:\/\/localhost.*name webMock/;

async function expectRefusals(playwright, browser) {
  const request = await playwright.request.newContext();
  const page = await browser.newPage();
  expect(await textAt(request, URL_OF_CALL)).toMatch(ADVICE);
  expect(await (await page.goto(URL_OF_CALL)).text()).toMatch(ADVICE);
  expect(await fetch(URL_OF_CALL).catch((error) => error.cause.message)).toMatch(ADVICE);
  await Promise.all([request.dispose(), page.close()]);
}

const test = base.extend({
  seed: [
    async ({ playwright, browser }, use) => {
      await expectRefusals(playwright, browser);
      await use();
      await expectRefusals(playwright, browser);
    },
    { scope: 'worker', auto: true },
  ],
});

test.describe.configure({ mode: 'default' });

let sharedPage;

test.beforeAll(async ({ playwright, browser, request }) => {
  await expectRefusals(playwright, browser);
  expect((await request.get(URL_OF_CALL)).status()).toBe(502);
  sharedPage = await browser.newPage();
  await sharedPage.goto('/');
});

test.beforeAll(async ({ request, webMock }) => {
  answerWith(webMock, 'hook');
  expect([await textAt(request, URL_OF_CALL), await textAt(request, '/plain')]).toEqual(['hook', 'hook']);
});

test.afterAll(({ playwright, browser }) => expectRefusals(playwright, browser));

test("a hook's page reaches the stubs of the test that uses it", async ({ webMock }) => {
  answerWith(webMock, 'test');
  for (const url of [URL_OF_CALL, '/plain']) expect(await (await sharedPage.goto(url)).text()).toBe('test');
});

test('a context cannot have a proxy of its own', async ({ browser, baseURL }) => {
  await expect(browser.newContext({ proxy: { server: baseURL } })).rejects.toThrow('proxy cannot be set');
});

test('a fault of a plain origin reaches the page once, whatever came before', async ({ page, webMock }) => {
  const origin = process.env.API.replace('https', 'http');
  webMock.intercept(origin);
  answerWith(webMock, 'fine');
  const errors = {};
  for (const fault of ['reset', 'close', 'garbage']) {
    const stub = webMock.stubRequest('GET', `/${fault}`).toFail(fault);
    await page.goto(`${origin}/name`);
    const failed = page.waitForEvent('requestfailed', (it) => it.url().endsWith(fault));
    await page.evaluate((path) => fetch(path).catch(() => {}), `/${fault}`);
    errors[fault] = (await failed).failure().errorText;
    expect(stub).toHaveBeenRequestedTimes(1);
  }
  expect(errors).toEqual({
    reset: 'net::ERR_CONNECTION_RESET',
    close: 'net::ERR_EMPTY_RESPONSE',
    garbage: 'net::ERR_INVALID_HTTP_RESPONSE',
  });
});
