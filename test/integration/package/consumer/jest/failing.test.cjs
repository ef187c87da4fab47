// These tests hold mistakes on purpose, and the package's tests check how each of them fails.
const { useWebMock } = require('webmocks/jest');
const { send: get } = require('./send.cjs');

const webMock = useWebMock();

test('an expect in a responder', async () => {
  webMock.stubRequest('GET', '/').toRespondWith((request) => {
    expect(request.path).toBe('/other'); // responder
  });
  await get(webMock.baseURL);
});

test('an expect in a listener', async () => {
  webMock.on('request', (request) => expect(request.path).toBe('/other')); // listener
  await get(webMock.baseURL);
});

test('a predicate that returns nothing', async () => {
  webMock.stubRequest(() => {}); // predicate
  await get(webMock.baseURL);
});

test('no parentheses', () => {
  void webMock.assert.get('/').wasRequested; // parentheses
});

test('a wait left pending', () => {
  webMock.assert.get('/').wasRequestedWithin(60_000); // wait
});

test('a failed matcher', () => {
  const stub = webMock.stubRequest('GET', '/'); // declared
  expect(stub).toHaveBeenRequested(); // matcher
});

test('its own failure and a teardown failure', () => {
  webMock.stubRequest('GET', '/');
  webMock.assert.get('/');
  throw new Error('its own');
});

test('the test after all those', async () => {
  expect([webMock.stubRegistry.length, webMock.history.length]).toEqual([0, 0]);
  await get(webMock.baseURL);
});
