const { setupServer } = require('webmocks/msw');

test('a mock that is left as fetch is set aside while a server listens', async () => {
  const mock = (globalThis.fetch = jest.fn());
  const server = setupServer();
  server.listen();
  server.webMock.stubRequest('GET', '/a').toRespond(204);
  expect((await fetch('http://localhost:8080/a')).status).toBe(204);
  await server.close();
  expect(globalThis.fetch).toBe(mock);
});
