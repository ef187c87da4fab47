import { JSDOM, VirtualConsole } from 'jsdom';
import { beforeEach, expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { restartWith, start, webMock } from '../../support/server.js';

const PAGE = 'http://localhost:3000';

/** A credentialed PUT with a custom header, from a page on another origin. */
function fromPage(url) {
  const { window } = new JSDOM('', { url: PAGE, virtualConsole: new VirtualConsole() });
  const request = new window.XMLHttpRequest();
  request.open('PUT', url);
  request.withCredentials = true;
  request.setRequestHeader('X-Token', 't');
  request.send('{}');
  return new Promise((resolve) => request.addEventListener('loadend', () => resolve(request)));
}

beforeEach(() => restartWith({ cors: true }));

test('a page can send its request and read the response, headers included', async () => {
  const stub = webMock.stubRequest('*', '/a').toRespond(201).withHeader('X-Total', 3).withBody('ok').once();
  const request = await fromPage(webMock.urlFor('a'));
  expect([request.status, request.responseText, request.getResponseHeader('x-total')]).toEqual([
    201,
    'ok',
    '3',
  ]);
  expect(webMock.history.map(({ method }) => method)).toEqual(['OPTIONS', 'PUT']);
  expect(stub.requests).toEqual([webMock.history.last]);
  webMock.assert.noUnmatchedRequests();
});

test('a page can read a 501', async () => {
  expect((await fromPage(webMock.urlFor('a'))).responseText).toContain('No stub matched PUT /a');
});

test('a stub for OPTIONS wins, and can refuse the page', async () => {
  webMock.stubRequest('OPTIONS', '/a').toRespond(204);
  expect((await fromPage(webMock.urlFor('a'))).status).toBe(0);
  webMock.assert.put('/a').wasNotRequested();
});

test("a stub's own CORS header stands alone", async () => {
  webMock.stubRequest('GET', '/').toRespond().withHeader('Access-Control-Allow-Origin', 'null');
  expect((await send({ headers: { origin: PAGE } })).headers['access-control-allow-origin']).toBe('null');
});

test('a request with no Origin gets no CORS headers, and a plain OPTIONS is no preflight', async () => {
  const { status, rawHeaders } = await send({ method: 'OPTIONS' });
  expect([status, rawHeaders.join()]).toEqual([501, expect.not.stringContaining('Access-Control')]);
});

test('without cors the page is refused, and the report says why', async () => {
  const plain = await start();
  plain.stubRequest('PUT', '/a');
  expect((await fromPage(plain.urlFor('a'))).status).toBe(0);
  expect(() => plain.assert.put('/a').wasRequested()).toThrow(/CORS preflight that got 501.*cors: true/);
});
