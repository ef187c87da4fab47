const http = require('node:http');
const { useWebMock } = require('webmocks/jest');

const webMock = useWebMock();
const proxy = useWebMock();

test("a pass-through honours the proxy variables of Jest's sandbox", async () => {
  jest.replaceProperty(process, 'env', { ...process.env, http_proxy: proxy.baseURL, no_proxy: '' });
  proxy.stubRequest('GET', '/').toRespond(204);
  webMock.stubRequest('GET', '/').toPassThrough('http://api.test');
  const { statusCode } = await new Promise((resolve) => http.get(webMock.baseURL, resolve));
  expect(statusCode).toBe(204);
});
