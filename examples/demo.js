import { Status, WebMock } from 'webmocks';

const webMock = await WebMock.start();
console.log(`A server is listening on ${webMock.baseURL}, with this stub:`);
webMock.stubRequest('POST', '/orders').withJSON('items[0].sku').toRespond(Status.Created).withJSON({ id: 7 });
webMock.printStubRegistry();

// The client has a bug: it sends the quantity as a string.
const body = JSON.stringify({ items: [{ sku: 'A1', qty: '2' }] });
const response = await fetch(webMock.urlFor('orders'), { method: 'POST', body });
console.log(`\nfetch sent ${body} and got ${response.status} ${await response.text()}.`);

const order = webMock.assert.post('/orders').withJSON('items[0].sku', 'A1');
console.log(`\nThe assertion on the SKU passes, and returns the request: ${order.wasRequestedOnce()}`);

try {
  order.withJSON('items[0].qty', 2).wasRequested();
  process.exitCode = 1;
} catch (error) {
  console.log(`\nThe assertion on the quantity fails, and says why:\n\n${error.message}`);
}

await webMock.stop();
