const http = require('node:http');
const { useWebMock } = require('webmocks/jest');

const webMock = useWebMock();
const post = (path, body) =>
  new Promise((resolve) => {
    const options = { method: 'POST', headers: { 'content-type': 'application/json' } };
    http
      .request(webMock.urlFor(path), options, (response) => resolve(response.resume().statusCode))
      .end(body);
  });

test('an object from the sandbox is a document, and an enum of objects is judged by value', async () => {
  const requestBody = { content: { 'application/json': { schema: { enum: [{ a: [1] }] } } } };
  const paths = { '/': { post: { requestBody, responses: { 204: {} } } } };
  webMock.useOpenAPI({ openapi: '3.1.0', paths }).stubAll();
  expect(await post('/', '{"a":[1]}')).toBe(204);
  webMock.verify();
  await post('/', '{"a":[2]}');
  expect(() => webMock.verify()).toThrow('(enum)');
});

test("a YAML file is read, and a mistake is the sandbox's own TypeError", async () => {
  const api = webMock.useOpenAPI('examples/shop/shop.yaml');
  api.stub('createOrder');
  expect(await post('/orders', '{"sku":"A1","qty":1}')).toBe(201);
  expect(() => api.stub('nothing')).toThrow(TypeError);
});
