import { once } from 'node:events';
import http from 'node:http';
import { describe, expect, test } from 'vitest';
import 'webmocks/vitest';
import { get, post } from '../../support/client.js';
import { echoServer } from '../../support/origin.js';
import { firstFrame, gate, here, rejectionOf, thrownBy } from '../../support/outcomes.js';
import { SENDERS } from '../../support/senders.js';
import { restartWith, start, webMock } from '../../support/server.js';

const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
const neverConnects = (path) =>
  http.get(`http://localhost:${webMock.port}${path}`, { lookup() {} }).on('error', () => {});

const ways = Object.keys(SENDERS).flatMap((client) =>
  ['own', 'intercepted'].flatMap((url) => ['new', 'used'].map((connection) => [client, url, connection])),
);

describe.each(ways)('by %s, to the %s URL, on a %s connection', (client, url, connection) => {
  async function sender() {
    await restartWith({ http2: client === 'node:http2' && url === 'own', strict: false });
    const origin = url === 'own' ? webMock.baseURL : `https://localhost:${(await echoServer()).port}`;
    if (url !== 'own') webMock.intercept(origin);
    webMock.stubRequest('*', '*');
    const send = SENDERS[client](origin);
    if (connection === 'used') await send('/first');
    return send;
  }

  test('a request on its way breaks a bound, at the line of the assertion', async () => {
    (await sender())('/hook', 'secret');
    webMock.assert.post('/hook').withBody('secret').wasNotRequested();
    const error = await rejectionOf(webMock.stop());
    expect(firstFrame(error)).toContain(here(-2));
    expect(error.message).toMatch(/not to be requested, but[^]*Matched: #\d POST \/hook/);
  });

  test('one that does not match, one that is aborted and one that is begun later break none', async () => {
    const send = await sender();
    const controller = new AbortController();
    controller.abort();
    const sent = [send('/hook', 'harmless'), send('/hook', 'secret', controller.signal)];
    webMock.assert.post('/hook').withBody('secret').wasNotRequested();
    await Promise.all([...sent, send('/hook', 'secret')]);
    webMock.assert.post('/hook').withBody('secret').wasRequestedOnce();
    await expect(webMock.stop()).resolves.toBeUndefined();
  });

  test('one that has arrived counts once, whether it is held or its answer is unread', async () => {
    const send = await sender();
    const held = gate();
    webMock.stubRequest('POST', '/held').toRespond().holdUntil(held.opened);
    for (const path of ['/answered', '/held']) {
      send(path);
      await webMock.assert.post(path).wasRequestedWithin(10_000);
      webMock.assert.post(path).wasRequestedOnce();
    }
    webMock.reset();
    expect(() => webMock.verify()).not.toThrow();
  });

  test('one that was begun in time counts, though the thread was busy at the deadline', async () => {
    (await sender())('/hook');
    const chain = webMock.assert.post('/hook');
    const [some, none] = [chain.wasRequestedWithin(5), rejectionOf(chain.wasNotRequestedWithin(5))];
    block(10);
    expect((await some).path).toBe('/hook');
    expect((await none).message).toMatch(/not to be requested within 5 ms, but/);
  });

  test('one that was begun after the deadline does not', async () => {
    const send = await sender();
    const chain = webMock.assert.post('/hook');
    const [some, none] = [rejectionOf(chain.wasRequestedWithin(5)), chain.wasNotRequestedWithin(5)];
    block(10);
    await send('/hook');
    await none;
    expect((await some).message).toMatch(
      /at least once within 5 ms, but[^]*Begun after the deadline.*POST \/hook/,
    );
  });
});

describe.each([
  ['wasRequestedOnce', (chain) => chain().wasRequestedOnce(), (chain) => chain().wasRequested()],
  [
    'wasRequestedTimes',
    (chain) => chain().wasRequestedTimes({ atMost: 1 }),
    (chain) => chain().wasRequestedTimes({ atMost: 2 }),
  ],
  [
    'a matcher on a chain',
    (chain) => expect(chain()).toHaveBeenRequestedTimes(1),
    (chain) => expect(chain()).toHaveBeenRequested(),
  ],
  [
    'a matcher on a stub',
    (_chain, stub) => expect(stub).toHaveBeenRequestedTimes(1),
    (_chain, stub) => expect(stub).toHaveBeenRequestedTimes({ atMost: 2 }),
  ],
  [
    'a negated matcher',
    (_chain, stub) => expect(stub).not.toHaveBeenRequestedTimes(2),
    (_chain, stub) => expect(stub).not.toHaveBeenRequestedTimes(3),
  ],
])('%s', (_name, wrong, right) => {
  async function assertBeforeSecondArrives(assertion) {
    const stub = webMock.stubRequest('GET', '/a');
    await get('/a');
    const second = get('/a');
    assertion(() => webMock.assert.get('/a'), stub);
    await second;
  }

  test('fails verify() once for a request too many, and names the test file', async () => {
    await assertBeforeSecondArrives(wrong);
    expect(firstFrame(thrownBy(() => webMock.verify()))).toContain('on-their-way.test.ts');
    webMock.verify();
  });

  test('passes where the bound has room for it', async () => {
    await assertBeforeSecondArrives(right);
    expect(() => webMock.verify()).not.toThrow();
  });
});

test('noUnmatchedRequests() answers for a request on its way', async () => {
  await restartWith({ strict: false });
  webMock.stubRequest('GET', '/a');
  const outcomeFor = async (path) => {
    const sent = get(path);
    webMock.assert.noUnmatchedRequests();
    await sent;
    webMock.verify();
  };
  await outcomeFor('/a');
  await expect(outcomeFor('/b')).rejects.toThrow('No stub matched GET /b');
});

test('a request that its client aborts after sending it counts', async () => {
  const request = http.get(webMock.urlFor('hook'), { agent: false }).on('error', () => {});
  await once(request, 'finish');
  request.destroy();
  webMock.assert.get('/hook').wasNotRequested();
  await expect(webMock.stop()).rejects.toThrow('Matched: #1 GET /hook');
});

test.each([
  ['secret', /Matched: #1 POST/],
  ['sedate', undefined],
])('an upload that is under way is judged when it has ended as %s', async (body, failure) => {
  const request = http.request(webMock.baseURL, { method: 'POST', headers: { expect: '100-continue' } });
  await once(request, 'continue');
  request.write(body.slice(0, 2));
  webMock.assert.post('/').withBody('secret').wasNotRequested();
  await once(request.end(body.slice(2)), 'response');
  if (failure) expect(() => webMock.verify()).toThrow(failure);
  else expect(() => webMock.verify()).not.toThrow();
});

test('a request that never arrives is undecided at stop(), if its method and URL fit', async () => {
  const request = neverConnects('/hook?id=1');
  webMock.assert.get('/other').wasNotRequested();
  webMock.assert.post('/hook').wasNotRequested();
  webMock.assert.get('/hook').withQueryParam('id', 2).wasNotRequested();
  webMock.assert.get('/hook').wasRequestedTimes({ atMost: 1 });
  webMock.assert.get('/hook').withHeader('x-a', '1').wasNotRequested();
  webMock.verify();
  const error = await rejectionOf(webMock.stop());
  expect(firstFrame(error)).toContain(here(-3));
  expect(error.message.match(/cannot be known.*/g)).toEqual([
    'cannot be known: at stop(), the server was still waiting for GET /hook?id=1.',
  ]);
  request.destroy();
});

test('a request that has not arrived at a reset() is undecided', async () => {
  const sent = get('/hook');
  webMock.assert.get('/hook').wasNotRequested();
  webMock.reset();
  expect(() => webMock.verify()).toThrow('at reset(), the server was still waiting for GET /hook');
  await sent;
});

test('a request that was begun before a reset() gets 503, and counts for nothing after it', async () => {
  const early = get('/hook');
  webMock.reset();
  webMock.stubRequest('GET', '/hook').toRespond().once();
  webMock.assert.get('/hook').wasNotRequested();
  expect([(await early).status, (await get('/hook')).status, webMock.history.length]).toEqual([503, 200, 1]);
  expect(() => webMock.verify()).not.toThrow();
});

test('a request that never arrives leaves a wait for none undecided', async () => {
  const request = neverConnects('/hook');
  await expect(webMock.assert.get('/hook').wasNotRequestedWithin(0)).rejects.toThrow('cannot be known');
  await webMock.assert.get('/other').wasNotRequestedWithin(0);
  request.destroy();
});

test('a request to another server, or one that is kept from connecting, breaks no bound', async () => {
  const other = await start();
  other.stubRequest('GET', '/hook').toFail('hang');
  webMock.failConnections(webMock.baseURL, 'hang');
  for (const server of [other, webMock]) fetch(server.urlFor('hook')).catch(() => {});
  webMock.assert.get('/hook').wasNotRequested();
  await expect(webMock.stop()).resolves.toBeUndefined();
});

test('an error in the predicate of an open verdict fails verify()', async () => {
  const sent = post('/hook', '');
  webMock.assert.request(() => JSON.parse('{')).wasNotRequested();
  await sent;
  expect(() => webMock.verify()).toThrow('Its predicate threw');
});

test('a failed lower bound names the request that is on its way', async () => {
  const sent = get('/hook');
  expect(() => webMock.assert.get('/hook').wasRequested()).toThrow('not yet here: GET /hook');
  await sent;
});

test('a wait reads a message that was sent before the thread was busy', async () => {
  const { default: WebSocket } = await import('ws');
  const stub = webMock.stubRequest('GET', '/').toAcceptWebSocket();
  const socket = new WebSocket(webMock.baseURL);
  await once(socket, 'open');
  await new Promise(setImmediate);
  const chain = stub.assertMessage().withBody('hi');
  const [some, none] = [chain.wasReceivedWithin(5), rejectionOf(chain.wasNotReceivedWithin(5))];
  socket.send('hi');
  block(10);
  expect((await some).text()).toBe('hi');
  expect((await none).message).toMatch(/not to be received within/);
});
