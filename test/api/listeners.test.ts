import { expect, test } from 'vitest';
import { beginUpload, get, textOf } from '../support/client.js';
import { firstFrame, gate, here, rejectionOf } from '../support/outcomes.js';
import { webMock } from '../support/server.js';

test('listeners hear of requests, responses and misses, until they unsubscribe', async () => {
  const heard = [];
  const unsubscribers = ['request', 'response', 'unmatched'].map((event) =>
    webMock.on(event, ({ path, responseStatus }) => heard.push(`${event} ${path} ${responseStatus}`)),
  );
  webMock.stubRequest('GET', '/a');
  await get('/a');
  await get('/b');
  for (const unsubscribe of unsubscribers) unsubscribe();
  await get('/c');
  expect(heard).toEqual([
    'request /a undefined',
    'response /a 200',
    'request /b undefined',
    'unmatched /b undefined',
    'response /b 501',
  ]);
});

test('an unknown event throws', () => {
  expect(() => webMock.on('requests', () => {})).toThrow(/one of 'request'/);
});

test('idle() resolves when the last response is out', async () => {
  const { opened, open } = gate();
  webMock.stubRequest('GET', '/').toRespond().holdUntil(opened);
  const text = textOf();
  const request = await webMock.assert.get('/').wasRequestedWithin(5000);
  const idle = webMock.idle({ timeout: 5000 }).then(() => request.responseStatus);
  open();
  expect([await idle, await text]).toEqual([200, '']);
});

test('idle() rejects after its timeout, and names what is in flight', async () => {
  webMock.stubRequest('GET', '/hang').toFail('hang');
  get('/hang').catch(() => {});
  await webMock.assert.get('/hang').wasRequestedWithin(5000);
  await beginUpload();
  const error = await rejectionOf(webMock.idle({ timeout: 10 }));
  expect(firstFrame(error)).toContain(here(-1));
  expect(error.message).toMatch(
    /2 requests in flight:\n {2}#1 GET \/hang: waiting for the stub .*'hang'.*\n {2}POST \/upload: still uploading/,
  );
});
