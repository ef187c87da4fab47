import { AssertionError } from 'node:assert';
import { expect, test } from 'vitest';
import { WebMock } from 'webmocks';
import { beginUpload, get } from '../../support/client.js';
import { firstFrame, here, thrownBy } from '../../support/outcomes.js';
import { start, webMock } from '../../support/server.js';

const METHODS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options'];

test.each(METHODS)('assert.%s matches its method alone', async (method) => {
  await get('/', { method: method.toUpperCase() });
  for (const other of METHODS) webMock.assert[other]('/').wasRequestedTimes(other === method ? 1 : 0);
  expect(webMock.assert.request(method, '/').wasRequested()).toBe(webMock.history.last);
});

test.each([
  ['wasRequested', [], [1, 2, 3]],
  ['wasRequestedOnce', [], [1]],
  ['wasNotRequested', [], [0]],
  ['wasRequestedTimes', [0], [0]],
  ['wasRequestedTimes', [2], [2]],
  ['wasRequestedTimes', [{ atLeast: 2 }], [2, 3]],
  ['wasRequestedTimes', [{ atMost: 1 }], [0, 1]],
  ['wasRequestedTimes', [{ atLeast: 1, atMost: 2 }], [1, 2]],
])('%s(...%j) passes for the counts %j only', async (finisher, args, passing) => {
  const chain = webMock.assert.get('/a');
  await get('/other');
  for (let count = 0; count <= 3; count++) {
    if (passing.includes(count)) chain[finisher](...args);
    else expect(() => chain[finisher](...args)).toThrow(AssertionError);
    await get('/a');
  }
});

test('finishers return the matches, and a chain can be reused', async () => {
  for (const n of [1, 2]) await get(`/a?n=${n}`);
  const chain = webMock.assert.get('/a');
  expect(chain.withQueryParam('n', 1).wasRequestedOnce().requestURI).toBe('/a?n=1');
  expect(chain.wasRequested().requestURI).toBe('/a?n=2');
  expect(chain.wasRequestedTimes(2)).toEqual([...webMock.history]);
});

test('a failure has no diff for a runner to print beside its report', () => {
  expect(thrownBy(() => webMock.assert.get('/').wasRequested())).not.toHaveProperty('diff');
});

test("a failure's stack starts at the caller's line, after a true assertion too", async () => {
  await get('/a');
  webMock.assert.get('/a').wasRequested();
  expect(firstFrame(thrownBy(() => webMock.assert.get('/b').wasRequested()))).toContain(here());
  expect(firstFrame(thrownBy(() => webMock.assert.noUnmatchedRequests()))).toContain(here());
});

test.each([
  ['wasRequested', [2], /wasRequestedTimes/],
  ['wasNotRequested', [100], /wasNotRequestedWithin/],
  ['wasRequestedTimes', [], /undefined/],
  ['wasRequestedTimes', [-1], /at least 0/],
  ['wasRequestedTimes', [{}], /could never fail/],
  ['wasRequestedTimes', [{ atLeast: 0 }], /could never fail/],
  ['wasRequestedTimes', [{ min: 1 }], /unknown option/],
  ['wasRequestedTimes', [{ atLeast: 1, atMost: undefined }], /undefined/],
  ['wasRequestedTimes', [{ atLeast: 2, atMost: 1 }], /atMost/],
  ['wasRequestedWithin', [], /milliseconds/],
  ['wasRequestedWithin', [10, { atLeast: 0 }], /at least 1/],
  ['wasNotRequestedWithin', [Infinity], /finite/],
])('%s(...%j) throws', (finisher, args, message) => {
  expect(() => webMock.assert.get('/')[finisher](...args)).toThrow(message);
});

test('an upper bound throws while a request that could break it is uploading', async () => {
  const { assert } = webMock;
  const upload = await beginUpload();
  expect(() => assert.post('/upload').wasNotRequested()).toThrow(/POST \/upload is still uploading/);
  expect(() => assert.post('*').withBody('abcdef').wasNotRequested()).toThrow(/still uploading/);
  expect(() => assert.noUnmatchedRequests()).toThrow(/still uploading/);
  await expect(assert.post('/upload').wasNotRequestedWithin(5)).rejects.toThrow(/still uploading/);
  assert.post('/other').wasNotRequested();
  assert.post('/upload').withHeader('x-a').wasNotRequested();
  assert.post('/upload').wasRequestedTimes({ atMost: 1 });
  await upload.finish();
  assert.post('/upload').withBody('abcdef').wasRequestedOnce();
});

test('inOrder allows others between, and needs a request for each step', async () => {
  const { assert } = webMock;
  for (const path of ['/b', '/a', '/x', '/b', '/c']) await get(path);
  const [a, b, c] = ['/a', '/b', '/c'].map((path) => assert.get(path));
  assert.inOrder(a, b, c);
  assert.inOrder(b, a, b);
  expect(() => assert.inOrder(c, a)).toThrow(/step 2, GET \/a, was not requested after step 1/);
  expect(() => assert.inOrder(a, a)).toThrow(AssertionError);
  expect(() => assert.inOrder(assert.get('/none'), a)).toThrow(/step 1, GET \/none, was not requested\./);
});

test('inOrder refuses anything but two or more chains of its own server', async () => {
  const { assert } = webMock;
  const other = await start();
  expect(() => assert.inOrder()).toThrow(/at least two/);
  expect(() => assert.inOrder([assert.get('/'), assert.get('/')])).toThrow(/each argument must be a chain/);
  expect(() => assert.inOrder(assert.get('/'), other.assert.get('/'))).toThrow(/another WebMock/);
});

test('allStubsUsed needs every counted step', async () => {
  webMock.stubRequest('GET', '/').toRespond(503).times(2).thenRespond().once();
  webMock.stubRequest('GET', '/removed').remove();
  expect(() => webMock.assert.allStubsUsed()).toThrow(/was never used/);
  await get();
  await get();
  expect(() => webMock.assert.allStubsUsed()).toThrow(/answered 2 of the 3 requests/);
  await get();
  webMock.assert.allStubsUsed();
});

test('noUnmatchedRequests tells a 501 for want of a stub from a stubbed one', async () => {
  webMock.stubRequest('GET', '/').toRespond(501);
  await get();
  webMock.assert.noUnmatchedRequests();
  await get('/other');
  expect(() => webMock.assert.noUnmatchedRequests()).toThrow(/No stub matched GET \/other/);
});

test('allStubsUsed with stubs checks those alone, through every counted step', async () => {
  const once = webMock.stubRequest('GET', '/once');
  const twice = webMock.stubRequest('GET', '/twice').toRespond().times(2);
  const socket = webMock.stubRequest('GET', '/socket').toAcceptWebSocket();
  await Promise.all([get('/once'), get('/twice')]);
  webMock.assert.allStubsUsed(once);
  expect(() => webMock.assert.allStubsUsed(once, twice)).toThrow(
    /^The stub GET \/twice.* answered 1 of the 2/,
  );
  await get('/twice');
  webMock.assert.allStubsUsed(once, twice);
  expect(() => webMock.assert.allStubsUsed(socket)).toThrow('was never used');
});

test('allStubsUsed refuses anything but a stub of its own server', () => {
  const stub = webMock.stubRequest('GET', '/');
  const check = (argument) => () => webMock.assert.allStubsUsed(argument);
  expect(check(undefined)).toThrow('must be a stub for requests, or its response, but it is undefined');
  expect(check([stub])).toThrow('Spread the list');
  expect(check(new WebMock().stubRequest('GET', '/'))).toThrow('belongs to another WebMock');
});
