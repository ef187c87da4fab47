// These tests hold mistakes on purpose, and the package's tests check how each of them fails.
import { describe, expect } from 'vitest';
import { test, useWebMock } from 'webmocks/vitest';

// Compiled away, so that a line in a report is right only if it has been mapped back to this source.
interface Get {
  (url: string): Promise<unknown>;
}

const get: Get = fetch;

describe('one server', () => {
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
});

describe('overlapping tests', () => {
  const webMock = useWebMock();
  test.concurrent.for([1, 2])('overlap %i', () => webMock.assert.get('/').wasNotRequestedWithin(50));
});

test('the fixture and its test both fail', ({ webMock }) => {
  webMock.assert.get('/');
  throw new Error('its own');
});
