import { expect, test } from 'webmocks/playwright';

for (const products of [['Tea'], ['Coffee', 'Cocoa']]) {
  test(`a server component lists ${products.join(' and ')}`, async ({ page, webMock }) => {
    webMock.stubRequest('GET', 'https://api.shop.test/products').toRespond().withJSON(products);

    await page.goto('/');

    await expect(page.locator('form').getByRole('button')).toHaveText(products);
  });
}

test('a route handler asks for the stock, and survives a reset', async ({ request, webMock }) => {
  webMock.stubRequest('GET', '/stock/tea').toRespond().withJSON({ count: 3 });
  webMock.stubRequest('GET', '/stock/cocoa').toFail('reset');

  expect(await (await request.get('/api/stock?product=tea')).json()).toEqual({ available: true });
  expect((await request.get('/api/stock?product=cocoa')).status()).toBe(503);
});

test('a server action places an order', async ({ page, webMock }) => {
  webMock.stubRequest('GET', '/products').toRespond().withJSON(['Tea']);
  webMock.stubRequest('POST', '/orders').toRespond(201).withJSON({ id: 42 });
  await page.goto('/');

  await page.getByRole('button', { name: 'Tea' }).click();

  await expect(page.locator('form').getByRole('status')).toHaveText('Order 42 is on its way.');
  expect(webMock.assert.post('/orders').withJSONBody({ product: 'Tea' })).toHaveBeenRequestedTimes(1);
});
