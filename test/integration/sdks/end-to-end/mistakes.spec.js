import { expect, test } from '../../../../dist/playwright.js';

// Each of these fails, and the test that runs Playwright looks at how.

test('unmatched', async ({ request, webMock }) => {
  webMock.stubRequest('GET', '/v1/customer/me');
  expect(await (await request.get('/fetch')).text()).toBe('A');
});

test('unlisted', async ({ request, webMock }) => {
  const origin = process.env.API.replace('https', 'http').replace('localhost', '127.0.0.1');
  webMock.intercept(origin);
  await request.get(`/relay?${encodeURIComponent(origin)}`);
});

test('blocked', async ({ request }) => {
  await request.get(`/relay?${encodeURIComponent(process.env.API.replace('localhost', '127.0.0.1'))}`);
});
