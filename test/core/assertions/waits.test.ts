import { AssertionError } from 'node:assert';
import { expect, test } from 'vitest';
import { get } from '../../support/client.js';
import { firstFrame, here, rejectionOf } from '../../support/outcomes.js';
import { restartWith, webMock } from '../../support/server.js';

// Far past the test's own timeout, so a wait that ran out instead of reacting would fail it.
const LONG = 600_000;

test('wasRequestedWithin resolves at once for a request that has come', async () => {
  await get('/a/7');
  expect((await webMock.assert.get('/a/:id').wasRequestedWithin(LONG)).params).toEqual({ id: '7' });
});

test('wasRequestedWithin resolves on arrival with the last of atLeast, counting earlier ones', async () => {
  await get('/a?n=1');
  const wait = webMock.assert.get('/a').wasRequestedWithin(LONG, { atLeast: 3 });
  for (const path of ['/a?n=2', '/b', '/a?n=3', '/a?n=4']) await get(path);
  expect((await wait).requestURI).toBe('/a?n=3');
});

test('a wait sees requests that maxHistory does not keep', async () => {
  await restartWith({ maxHistory: 0 });
  const wait = webMock.assert.get('/a').wasRequestedWithin(LONG, { atLeast: 2 });
  await Promise.all([get('/a'), get('/a')]);
  expect((await wait).path).toBe('/a');
});

test("a timeout is a full report at the caller's line", async () => {
  await get('/a/');
  const error = await rejectionOf(webMock.assert.get('/a').wasRequestedWithin(10));
  expect(firstFrame(error)).toContain(here(-1));
  expect(error).toBeInstanceOf(AssertionError);
  expect(error.message).toMatch(/at least once within 10 ms[^]*trailing slash/);
});

test('wasNotRequestedWithin waits out its time', async () => {
  const begin = performance.now();
  await Promise.all([webMock.assert.get('/a').wasNotRequestedWithin(60), get('/b')]);
  expect(performance.now() - begin).toBeGreaterThanOrEqual(60);
});

test('wasNotRequestedWithin fails on arrival, and for an earlier request', async () => {
  const chain = webMock.assert.get('/a');
  const failed = rejectionOf(chain.wasNotRequestedWithin(LONG));
  await get('/a');
  expect((await failed).message).toMatch(/not to be requested within/);
  await expect(chain.wasNotRequestedWithin(LONG)).rejects.toThrow(/Matched: #1 GET \/a/);
});

test("an error in a wait's predicate rejects the wait, and the client is served", async () => {
  webMock.stubRequest('GET', '/');
  const failed = rejectionOf(webMock.assert.request(() => undefined).wasNotRequestedWithin(LONG));
  expect((await get()).status).toBe(200);
  expect((await failed).message).toMatch(/must return true or false/);
});

test('reset() rejects a wait', async () => {
  const wait = webMock.assert.get('/a').wasNotRequestedWithin(LONG);
  webMock.reset();
  await expect(wait).rejects.toThrow(/reset\(\) cancelled the wait for GET \/a/);
});

test('stop() rejects a wait, and reports it', async () => {
  const failed = rejectionOf(webMock.assert.get('/a').wasRequestedWithin(LONG));
  await expect(webMock.stop()).rejects.toThrow(/wait is still pending/);
  expect((await failed).message).toMatch(/stop\(\) cancelled/);
});
