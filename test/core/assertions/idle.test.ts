import http from 'node:http';
import axios from 'axios';
import { afterEach, expect, test, vi } from 'vitest';
import { lookup, nodeGet } from '../../support/origin.js';
import { start, webMock } from '../../support/server.js';

afterEach(() => void vi.useRealTimers());

const slowLookup = (...args) =>
  void import('node:timers/promises').then(({ scheduler }) => scheduler.wait(30)).then(() => lookup(...args));

test.each([
  ['fetch', () => fetch(webMock.urlFor('poll'))],
  ['axios', () => axios.get(webMock.urlFor('poll'))],
  [
    'node:http, after a slow lookup',
    () => nodeGet(`http://localhost:${webMock.port}/poll`, { lookup: slowLookup, agent: new http.Agent() }),
  ],
  ['node:https, to an intercepted origin', () => nodeGet('https://api.example.test/poll', { lookup })],
])('idle() waits for what %s began when fake time was advanced', async (_client, poll) => {
  webMock.intercept('https://api.example.test');
  webMock.stubRequest('GET', '/poll');
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  setInterval(poll, 5000);
  for (const polls of [1, 2, 3]) {
    vi.advanceTimersByTime(5000);
    await webMock.idle();
    webMock.assert.get('/poll').wasRequestedTimes(polls);
  }
});

test('idle() waits for a request that the answer to the last one causes', async () => {
  webMock.stubRequest('GET', '*').toRespond().withDelay(5);
  const calls = fetch(webMock.urlFor('first')).then(() => fetch(webMock.urlFor('second')));
  await webMock.idle();
  expect(webMock.history.map(({ responseStatus }) => responseStatus)).toEqual([200, 200]);
  await calls;
});

test('idle() does not wait for a request to another server', async () => {
  const other = await start();
  other.stubRequest('GET', '/').toFail('hang');
  fetch(other.baseURL).catch(() => {});
  await expect(webMock.idle()).resolves.toBeUndefined();
});

test('idle() names a request that never arrives', async () => {
  const request = http.get(`http://localhost:${webMock.port}/lost`, { lookup() {} }).on('error', () => {});
  await expect(webMock.idle({ timeout: 20 })).rejects.toThrow(
    'GET /lost: begun by a client, and not yet here',
  );
  request.destroy();
  await webMock.idle();
});
