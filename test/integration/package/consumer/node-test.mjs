import assert from 'node:assert/strict';
import { test } from 'node:test';
import { WebMock } from 'webmocks';

test('a stub answers, and assertions pass and fail', async (t) => {
  const webMock = await WebMock.start();
  t.after(() => webMock.stop());
  webMock.stubRequest('GET', '/a').toRespond().withJSON([1]);
  assert.deepEqual(await (await fetch(webMock.urlFor('a'))).json(), [1]);
  webMock.assert.get('/a').wasRequested();
  assert.throws(() => webMock.assert.get('/b').wasRequested(), assert.AssertionError);
});

test('delays and waits run under mocked timers', async (t) => {
  const webMock = await WebMock.start();
  t.mock.timers.enable({ apis: ['setTimeout', 'setImmediate', 'Date'] });
  webMock.stubRequest('GET', '/').toRespond(204).withDelay(10);
  assert.equal((await fetch(webMock.baseURL)).status, 204);
  await webMock.assert.post('/').wasNotRequestedWithin(10);
  await webMock.stop();
});
