import { afterEach, describe, expect, test, vi } from 'vitest';
import { connect, get, statusOf, textOf } from '../../support/client.js';
import { gate } from '../../support/outcomes.js';
import { start, webMock } from '../../support/server.js';

const respond = () => webMock.stubRequest('GET', '/').toRespond();
const arrival = () => webMock.assert.get('/').wasRequestedWithin(5000);

async function elapsed(run) {
  const begin = performance.now();
  await run();
  return performance.now() - begin;
}

afterEach(() => vi.useRealTimers());

test('withDelay waits at least so long', async () => {
  respond().withDelay(80);
  expect(await elapsed(get)).toBeGreaterThanOrEqual(80);
});

test('a delay longer than a timer can hold does not fire at once', async () => {
  respond().withDelay(2 ** 40);
  await expect(get('/', { signal: AbortSignal.timeout(60) })).rejects.toThrow(/timeout/);
});

test('holdUntil keeps the head back until the test lets go', async () => {
  const { opened, open } = gate();
  respond().withBody('now').holdUntil(opened);
  const text = textOf();
  const request = await arrival();
  await expect(webMock.idle({ timeout: 30 })).rejects.toThrow(/1 request in flight/);
  expect(request.responseStatus).toBeUndefined();
  open();
  expect([await text, request.responseStatus]).toEqual(['now', 200]);
});

test('a rejected hold gives 500 and reaches verify()', async () => {
  respond().holdUntil(Promise.reject(new Error('no go')));
  expect(await statusOf()).toBe(500);
  expect(() => webMock.verify()).toThrow(/no go/);
});

test('withThrottle sends the whole body, in pieces, no faster than its rate', async () => {
  respond().withBody('x'.repeat(1000)).withThrottle(5000);
  const pieces = [];
  const took = await elapsed(async () => {
    const response = await get();
    expect(response.headers.get('content-length')).toBe('1000');
    for await (const piece of response.body) pieces.push(piece);
  });
  expect(took).toBeGreaterThanOrEqual(199);
  expect(Buffer.concat(pieces).toString()).toBe('x'.repeat(1000));
  expect(pieces.length).toBeGreaterThan(1);
});

describe.each([
  ['a delay', () => respond().withDelay(600_000)],
  ['a hold', () => respond().holdUntil(new Promise(() => {}))],
  ['a throttled body', () => respond().withBody('x'.repeat(600)).withThrottle(1)],
  ['a hang', () => webMock.stubRequest('GET', '/').toFail('hang')],
  [
    'a responder',
    () =>
      webMock
        .stubRequest('GET', '/')
        .toRespondWith(
          ({ signal }) => new Promise((_, reject) => (signal.onabort = () => reject(signal.reason))),
        ),
  ],
])('%s is cancelled', (_what, declare) => {
  test.each(['reset', 'stop'])('by %s()', async (method) => {
    declare();
    const failed = expect(textOf()).rejects.toThrow();
    const request = await arrival();
    await webMock[method]();
    await failed;
    expect([request.signal.aborted, request.aborted]).toEqual([true, false]);
    await webMock.idle({ timeout: 0 });
  });

  test('by a client that leaves', async () => {
    declare();
    const { socket } = await connect();
    socket.write('GET / HTTP/1.1\r\n\r\n');
    const request = await arrival();
    socket.destroy();
    await webMock.idle({ timeout: 5000 });
    expect([request.signal.aborted, request.aborted]).toEqual([true, true]);
  });
});

test('under fake timers, delays, throttles, waits and stop() still run', async () => {
  vi.useFakeTimers();
  const server = await start();
  server.stubRequest('GET', '/').toRespond().withDelay(10).withBody('abcd').withThrottle(200);
  expect(await (await fetch(server.baseURL)).text()).toBe('abcd');
  await server.assert.post('/').wasNotRequestedWithin(10);
  await expect(server.assert.post('/').wasRequestedWithin(10)).rejects.toThrow(/within 10 ms/);
  await server.stop();
});

test.each([
  ['a negative delay', (r) => r.withDelay(-1), /milliseconds/],
  ['a function to hold for', (r) => r.holdUntil(() => {}), /a promise/],
  ['a rate of 0', (r) => r.withThrottle(0), /above 0/],
])('%s throws when declared', (_mistake, declare, message) => {
  expect(() => declare(respond())).toThrow(message);
});
