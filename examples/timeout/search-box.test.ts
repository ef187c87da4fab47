import { expect } from 'vitest';
import { test } from 'webmocks/vitest';
import { SearchBox } from './search-box.js';

test('times out when no answer comes', async ({ webMock }) => {
  webMock.stubRequest('GET', '/search').toFail('hang');

  expect(await new SearchBox(webMock.baseURL, 50).search('a')).toBe('timed out');
});

test('times out when the body stalls', async ({ webMock }) => {
  webMock.stubRequest('GET', '/search').toRespond().withJSON(['apple']).withThrottle(1);

  expect(await new SearchBox(webMock.baseURL, 50).search('a')).toBe('timed out');
});

test('really hangs up on a search that a newer one replaces', async ({ webMock }) => {
  webMock.stubRequest('GET', '/search?q=a').toFail('hang');
  webMock.stubRequest('GET', '/search?q=ap').toRespond().withJSON(['apple']);
  const box = new SearchBox(webMock.baseURL, 10_000);

  const first = box.search('a');
  const request = await webMock.assert.get('/search?q=a').wasRequestedWithin(5000);
  expect(await box.search('ap')).toEqual(['apple']);

  expect(await first).toBe('cancelled');
  await webMock.idle();
  expect(request.aborted).toBe(true);
});
