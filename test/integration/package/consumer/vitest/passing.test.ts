import { afterEach, beforeEach, describe, expect } from 'vitest';
import { Status, WebMock } from 'webmocks';
import { test, useWebMock } from 'webmocks/vitest';

class ShopClient {
  constructor(private readonly url: string) {}

  async create(order) {
    return (await fetch(this.url, { method: 'POST', body: JSON.stringify(order) })).json();
  }
}

describe('with hooks', () => {
  let webMock: WebMock;
  beforeEach(async () => {
    webMock = await WebMock.start();
  });
  afterEach(() => webMock.stop());

  test('creates an order', async () => {
    webMock.stubRequest('POST', '/orders').toRespond(Status.Created).withJSON({ id: 7 });

    const order = await new ShopClient(webMock.urlFor('orders')).create({ sku: 'A1' });

    expect(order.id).toBe(7);
    webMock.assert.post('/orders').withJSON('sku', 'A1').wasRequested();
    webMock.assert.delete('*').wasNotRequested();
  });
});

test.concurrent.for([1, 2, 3])('the fixture serves concurrent test %i', async (n, { webMock, expect }) => {
  const stub = webMock.stubRequest('GET', '/').toRespond().withJSON(n).withDelay(20);
  expect(await (await fetch(webMock.baseURL)).json()).toBe(n);
  expect(stub).toHaveBeenRequestedTimes(1);
});

describe('useWebMock', () => {
  const [webMock, real] = [useWebMock(), useWebMock()];

  test('gives a WebMock that can intercept', async () => {
    expect(webMock).toBeInstanceOf(WebMock);
    webMock.intercept(real.baseURL);
    await fetch(real.urlFor('a'));
    expect(webMock.assert.get('/a')).toHaveBeenRequested();
    expect(real.assert.get('*')).not.toHaveBeenRequested();
  });
});
