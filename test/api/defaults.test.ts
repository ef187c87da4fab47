import { afterAll, beforeAll, describe, expect, vi } from 'vitest';
import { WebMock } from 'webmocks';
import { test, useWebMock } from 'webmocks/vitest';
import { statusOf } from '../support/client.js';
import { documentOf, OK } from '../support/openapi.js';
import { restartWith, webMock } from '../support/server.js';

const oneUser = (server) => server.stubRequest('GET', '/users/7').toRespond(201);

test('they are there from the start, and anew after each kind of reset', async () => {
  await restartWith({ defaults: (server) => oneUser(server).once() });
  for (const reset of [() => webMock.reset(), () => webMock.resetStubRegistry(), () => {}]) {
    expect([await statusOf('/users/7'), await statusOf('/users/7')]).toEqual([201, 501]);
    reset();
  }
});

test('a restart declares them once more, in the place of the old ones', async () => {
  await restartWith({ defaults: oneUser });
  await webMock.stop();
  await webMock.start();
  expect(webMock.stubRegistry.map(String)).toEqual([expect.stringContaining('a default')]);
});

test.for([
  ['a literal path', (server) => server.stubRequest('GET', '/users/7').toRespond(201)],
  ['a full URL', (server) => server.stubRequest('GET', server.urlFor('users/7')).toRespond(201)],
  ['a priority', (server) => server.stubRequest('GET', '/users/7').withPriority(9).toRespond(201)],
  ['a count', (server) => server.stubRequest('GET', '/users/7').toRespond(201).times(5)],
])("any stub of the test's beats a default with %s", async ([, defaults]) => {
  await restartWith({ defaults });
  webMock.stubRequest('*', '*').withPriority(-1).toRespond(202).once();
  expect([await statusOf('/users/7'), await statusOf('/users/7')]).toEqual([202, 201]);
});

test('a default beats stubAll(), wherever that is called', async () => {
  await restartWith({ defaults: (server) => server.stubRequest('*', '*').outsideContract().toRespond(201) });
  webMock.useOpenAPI(documentOf({ '/a': { get: OK } })).stubAll();
  expect(await statusOf('/a')).toBe(201);
});

test('strict does not ask that they be used, but still asks it of others', async () => {
  await restartWith({ strict: true, defaults: oneUser });
  webMock.verify();
  webMock.stubRequest('GET', '/own');
  expect(() => webMock.verify()).toThrow(/^The stub GET \/own/);
});

test('listeners that they add do not pile up', async () => {
  const listener = vi.fn();
  await restartWith({ defaults: (server) => server.on('request', listener) });
  webMock.reset();
  webMock.resetStubRegistry();
  await statusOf();
  expect(listener).toHaveBeenCalledTimes(1);
});

test('with hundreds of them, the 501 names the nearest and counts the rest', async () => {
  await restartWith({
    defaults(server) {
      for (let i = 0; i < 500; i++) server.stubRequest('GET', `/things/${i}/parts`);
    },
  });
  const report = await (await fetch(webMock.urlFor('things/77/part'))).text();
  expect(report).toMatch(/Closest stub: GET \/things\/77\/parts[^]*and 4\d\d more/);
  expect(report.split('\n').length).toBeLessThan(25);
});

test.for([
  ['an async function', async () => {}, /must be synchronous/],
  ['a function that returns a promise', () => Promise.reject(new Error('late')), /must be synchronous/],
  ['a list', [], /useHandlers\(handlers\)/],
  ['a function that resets', (server) => server.reset(), /cannot be called inside/],
])('%s is refused', async ([, defaults, message]) => {
  await expect(WebMock.start({ defaults })).rejects.toThrow(message);
});

test('if they throw at the start, the port is free again', async () => {
  let url;
  const defaults = (server) => {
    url = server.baseURL;
    throw new Error('mistake');
  };
  await expect(WebMock.start({ defaults })).rejects.toThrow('mistake');
  await expect(fetch(url)).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } });
});

// The count over a row of tests is the subject.
describe('under useWebMock', { shuffle: false }, () => {
  const defaults = vi.fn(oneUser);
  const shared = useWebMock({ defaults });

  test.for([1, 2, 3])('they have run once for each of %i tests', async (tests) => {
    expect((await fetch(shared.urlFor('users/7'))).status).toBe(201);
    expect(defaults).toHaveBeenCalledTimes(tests);
  });
});

describe('outside a test', () => {
  const real = useWebMock();
  const statuses = [];
  const call = async () => void statuses.push((await fetch(real.urlFor('users/7'))).status);
  useWebMock({
    defaults(server) {
      server.intercept(real.baseURL);
      oneUser(server);
    },
  });
  beforeAll(call);
  afterAll(async () => {
    await call();
    expect(statuses).toEqual([201, 201]);
  });

  test('they intercept and answer for a beforeAll, and an afterAll', () => expect(statuses).toEqual([201]));
});
