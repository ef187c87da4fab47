import { expect } from 'vitest';
import { test } from 'webmocks/vitest';
import { Orders } from './orders.js';

const SHOP = new URL('shop.yaml', import.meta.url);

test('finds an order, and none that is gone', async ({ webMock }) => {
  const api = webMock.useOpenAPI(SHOP);
  api.stub('getOrder');
  api.stub('getOrder', { id: 9 }).toRespond(404).withExample('gone');
  const orders = new Orders(webMock.baseURL);

  expect(await orders.find(7)).toMatchObject({ sku: 'A1' });
  expect(await orders.find(9)).toBeUndefined();
});

test('places an order', async ({ webMock }) => {
  const api = webMock.useOpenAPI(SHOP, { exact: true });
  api.stubAll();

  await new Orders(webMock.baseURL).place('B2', 3);

  api.assert('createOrder').withJSON('qty', 3).wasRequestedOnce();
});

test('the document catches an order that the real API would refuse', async ({ webMock }) => {
  webMock.useOpenAPI(SHOP).stubAll();

  await new Orders(webMock.baseURL).place('B2', 0);

  expect(() => webMock.verify()).toThrow('qty: expected at least 1, received 0');
});
