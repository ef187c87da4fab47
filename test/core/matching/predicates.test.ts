import { expect, test, vi } from 'vitest';
import { get, postJSON, statusOf } from '../../support/client.js';
import { thrownBy } from '../../support/outcomes.js';
import { webMock } from '../../support/server.js';

test('a predicate alone is a pattern', async () => {
  const isA = (request) => request.path === '/a';
  webMock.stubRequest(isA);
  expect([await statusOf('/a'), await statusOf('/b')]).toEqual([200, 501]);
  webMock.assert.request(isA).wasRequestedOnce();
});

test('predicates run only if everything else holds, and a report does not call them again', async () => {
  const [onRequest, onValue] = [vi.fn(() => false), vi.fn(() => true)];
  webMock.stubRequest('POST', '/').withJSONBody({ a: onValue, b: 1 }).matching(onRequest).withHeader('x-a');
  await postJSON('/', { a: 1, b: 1 });
  await postJSON('/', { a: 1, b: 2 }, { 'x-a': '1' });
  expect([onValue.mock.calls, onRequest.mock.calls]).toEqual([[], []]);

  const response = await postJSON('/', { a: 1, b: 1 }, { 'x-a': '1' });
  expect(await response.text()).toContain('it returned false');
  expect(() => webMock.assert.allStubsUsed()).toThrow(/it returned false/);
  expect([onValue.mock.calls.length, onRequest.mock.calls.length]).toEqual([1, 1]);
});

test('the predicate of a lesser stub does not run', async () => {
  const predicate = vi.fn(() => true);
  webMock.stubRequest(predicate);
  webMock.stubRequest('GET', '/a');
  await get('/a');
  expect(predicate).not.toHaveBeenCalled();
});

test.each([
  ['nothing', () => {}, /returned undefined.*`return` missing/],
  ['a truthy value', () => 'yes', /returned 'yes'/],
  ['a promise', async () => true, /cannot be async/],
  ['a rejected promise', () => Promise.reject(new Error('late')), /cannot be async/],
])('a predicate that returns %s is an error', async (_what, predicate, message) => {
  webMock.stubRequest('GET', '/').matching(predicate);
  expect(await statusOf('/?a=1')).toBe(500);
  expect(() => webMock.verify()).toThrow(message);
  expect(() => webMock.assert.get('/').matching(predicate).wasNotRequested()).toThrow(message);
  expect(() => webMock.assert.get('/').withQueryParam('a', predicate).wasNotRequested()).toThrow(message);
});

test('an assertion rethrows the very error', async () => {
  const error = new Error('boom');
  await get('/');
  const fail = () => {
    throw error;
  };
  expect(thrownBy(() => webMock.assert.request(fail).wasNotRequested())).toBe(error);
});
