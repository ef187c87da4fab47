import { expect, vi } from 'vitest';
import { Status } from 'webmocks';
import { test } from 'webmocks/vitest';
import { fetchWithRetry } from './fetch-with-retry.js';

test('backs off through a reset and two 503s', async ({ webMock }) => {
  const sleep = vi.fn(async () => {});
  webMock
    .stubRequest('GET', '/report')
    .toFail('reset')
    .thenRespond(Status.ServiceUnavailable)
    .times(2)
    .thenRespond()
    .withBody('done');

  const response = await fetchWithRetry(webMock.urlFor('report'), sleep);

  expect(await response.text()).toBe('done');
  expect(sleep.mock.calls).toEqual([[100], [200], [400]]);
});

test('gives up after four attempts', async ({ webMock }) => {
  const stub = webMock.stubRequest('GET', '/report').toRespond(Status.BadGateway);

  expect((await fetchWithRetry(webMock.urlFor('report'), async () => {})).status).toBe(502);
  expect(stub).toHaveBeenRequestedTimes(4);
});

test('does not retry a 404', async ({ webMock }) => {
  webMock.stubRequest('GET', '/report').toRespond(Status.NotFound);

  await fetchWithRetry(webMock.urlFor('report'), async () => {});

  webMock.assert.get('/report').wasRequestedOnce();
});
