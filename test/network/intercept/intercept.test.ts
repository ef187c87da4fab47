import axios from 'axios';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import * as undici from 'undici';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { WebMock } from 'webmocks';
import { rejectionOf } from '../../support/outcomes.js';
import { restartWith, start, webMock } from '../../support/server.js';

// A second server on loopback plays the real origin.
let real;
beforeEach(async () => {
  real = await start();
  real.stubRequest('*', '*').toRespond().withBody('real');
});

const savedFetch = fetch;
const clients = {
  fetch: async (url) => (await fetch(url)).text(),
  'a fetch saved earlier': async (url) => (await savedFetch(new Request(url))).text(),
  undici: async (url) => (await undici.request(url)).body.text(),
  axios: async (url) => (await axios.get(url, { validateStatus: null, proxy: false })).data,
  'node:http(s)': async (url) => {
    const [response] = await once((url.startsWith('https') ? https : http).get(url), 'response');
    return (await response.toArray()).join('');
  },
};

const replaceable = () => [
  Object.getOwnPropertyDescriptor(globalThis, 'fetch'),
  undici.getGlobalDispatcher(),
  ...[undici.getGlobalDispatcher(), http.globalAgent, https.globalAgent].flatMap((it) => [
    it.dispatch,
    it.addRequest,
  ]),
];

describe.each(Object.entries(clients))('%s', (_name, get) => {
  test.each(['http', 'https'])('reaches this server for an %s origin, matched or not', async (scheme) => {
    const origin = `${scheme}://127.0.0.1:${real.port}`;
    webMock.intercept(origin);
    webMock.stubRequest('GET', '/a').toRespond().withBody('mock');
    expect(await get(`${origin}/a?q=1`)).toBe('mock');
    expect(await get(`${origin}/b`)).toContain('No stub matched');
    expect([webMock.history.first.url, webMock.history.first.headers.getAll('host')]).toEqual([
      `${origin}/a?q=1`,
      [`127.0.0.1:${real.port}`],
    ]);
    expect(real.history).toEqual([]);
  });

  test('reaches the real origin before and after, and other origins throughout', async () => {
    const other = await start();
    webMock.stubRequest('GET', '/').toRespond().withBody('mock');
    expect(await get(real.baseURL)).toBe('real');
    const release = webMock.intercept(real.baseURL);
    expect(await get(real.baseURL)).toBe('mock');
    await get(other.baseURL);
    expect(other.history).toHaveLength(1);
    release();
    expect(await get(real.baseURL)).toBe('real');
  });
});

test('a redirect into the origin is caught, with its body, and response.url is the original', async () => {
  const other = await start();
  other.stubRequest('POST', '/').toRespond(307).withHeader('Location', real.urlFor('moved'));
  webMock.intercept(real.baseURL);
  expect((await fetch(other.baseURL, { method: 'POST', body: 'b' })).url).toBe(real.urlFor('moved'));
  webMock.assert.post('/moved').withBody('b').wasRequested();
  expect(real.history).toEqual([]);
});

test('a request on its way to a proxy is caught', async () => {
  const proxy = await start();
  webMock.intercept(real.baseURL);
  await axios.get(real.urlFor('a'), {
    proxy: { protocol: 'http', host: '127.0.0.1', port: proxy.port },
    validateStatus: null,
  });
  webMock.assert.get(real.urlFor('a')).wasRequested();
  expect(proxy.history).toEqual([]);
});

test('a global dispatcher that is set later is redirected too', async () => {
  const original = undici.getGlobalDispatcher();
  onTestFinished(() => undici.setGlobalDispatcher(original));
  webMock.intercept(real.baseURL);
  undici.setGlobalDispatcher(new undici.Agent());
  expect((await fetch(real.baseURL)).status).toBe(501);
});

test('a client with its own agent is seen', async () => {
  webMock.stubRequest('GET', '/').toRespond().withBody('mock');
  webMock.intercept(real.baseURL);
  expect((await axios.get(real.baseURL, { httpAgent: new http.Agent(), proxy: false })).data).toBe('mock');
});

test('a full URL matches its origin only, and a path matches any', async () => {
  const second = await start();
  webMock.intercept(real.baseURL, new URL(second.baseURL));
  webMock.stubRequest('GET', real.urlFor('users/:id')).toRespond(201);
  webMock.stubRequest('GET', '/users/:id').toRespond(202);
  const statuses = [];
  for (const server of [real, second, webMock]) statuses.push((await fetch(server.urlFor('users/7'))).status);
  expect(statuses).toEqual([201, 202, 202]);
  webMock.assert.get(second.urlFor('users/7')).wasRequestedOnce();
});

test.each([{ https: true }, { http2: true }])(
  'it works for a server with %j, and faults stay real',
  async (options) => {
    await restartWith(options);
    webMock.intercept(real.baseURL);
    webMock.stubRequest('GET', '/').toFail('reset').thenRespond(204);
    expect((await rejectionOf(fetch(real.baseURL))).cause.code).toBe('ECONNRESET');
    expect((await fetch(real.baseURL)).status).toBe(204);
  },
);

test('it outlasts reset(), and lasts until each of its calls is undone', async () => {
  const [first, second] = [webMock.intercept(real.baseURL), webMock.intercept(real.baseURL)];
  webMock.reset();
  first();
  first();
  expect((await fetch(real.baseURL)).status).toBe(501);
  second();
  expect((await fetch(real.baseURL)).status).toBe(200);
});

test('it can be set before the start', async () => {
  await using server = new WebMock();
  server.intercept(real.baseURL);
  await server.start();
  expect((await fetch(real.baseURL)).status).toBe(501);
});

test.each([
  ['oldest', [0, 1]],
  ['newest', [1, 0]],
])('two servers stopped %s first restore exactly what was replaced', async (_order, order) => {
  await fetch(real.baseURL);
  const before = replaceable();
  const origins = [real, await start()];
  const servers = [await start(), await start()];
  servers.forEach((server, i) => server.intercept(origins[i].baseURL));
  expect(replaceable()).not.toEqual(before);

  await servers[order[0]].stop();
  for (const client of [clients.fetch, clients.axios]) await client(origins[order[1]].baseURL);
  expect(servers[order[1]].history).toHaveLength(2);
  await servers[order[1]].stop();
  expect(replaceable()).toEqual(before);
  expect([
    Object.hasOwn(http.globalAgent, 'addRequest'),
    Object.hasOwn(undici.getGlobalDispatcher(), 'dispatch'),
  ]).toEqual([false, false]);
});

test('two servers cannot hold one origin', async () => {
  const other = await start();
  webMock.intercept(real.baseURL);
  expect(() => other.intercept('http://127.0.0.1:1', `${real.baseURL}/`)).toThrow(
    /already intercepted by another WebMock, at .*intercept\.test\.ts:/,
  );
  expect(() => other.stubRequest('GET', 'http://127.0.0.1:1/a')).toThrow(/not on this server/);
});

test.each([[[]], [['127.0.0.1:1']], [['ftp://127.0.0.1']], [['http://127.0.0.1:1/v1']]])(
  'intercept(...%j) throws',
  (origins) => {
    expect(() => webMock.intercept(...origins)).toThrow(/origin must be/);
  },
);
