import { afterEach, beforeEach, expect, test } from 'vitest';
import { Status, WebMock } from 'webmocks';
import { ShopClient } from './shop-client.js';

let webMock: WebMock;
let client: ShopClient;

beforeEach(async () => {
  webMock = await WebMock.start();
  client = new ShopClient(webMock.baseURL, 'secret');
});
afterEach(() => webMock.stop());

test('creates an order', async () => {
  webMock.stubRequest('POST', '/orders').toRespond(Status.Created).withJSON({ id: 7, sku: 'A1' });

  expect(await client.create('A1')).toEqual({ id: 7, sku: 'A1' });

  webMock.assert.post('/orders').withBearerToken('secret').withJSONBody({ sku: 'A1' }).wasRequestedOnce();
  webMock.assert.delete('*').wasNotRequested();
});

test('reports a refused order', async () => {
  webMock.stubRequest('POST', '/orders').toRespond(Status.Conflict);

  await expect(client.create('A1')).rejects.toThrow('refused with 409');
});

test('finds the order that exists, and no other', async () => {
  webMock.stubRequest('GET', '/orders/7').toRespond().withJSON({ id: 7, sku: 'A1' });
  webMock.stubRequest('GET', '/orders/:id').toRespond(Status.NotFound);

  expect(await client.find(7)).toMatchObject({ sku: 'A1' });
  expect(await client.find(8)).toBeUndefined();
});
