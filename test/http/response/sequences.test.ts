import { expect, test } from 'vitest';
import { statusOf } from '../../support/client.js';
import { webMock } from '../../support/server.js';

const stub = () => webMock.stubRequest('GET', '/');

async function statuses(count) {
  const seen = [];
  while (seen.length < count) seen.push(await statusOf().catch(() => 'failed'));
  return seen;
}

test.each([
  ['once() is then used up', () => stub().toRespond(201).once(), [201, 501]],
  ['times(n) is then used up', () => stub().toRespond(201).times(2), [201, 201, 501]],
  [
    'a step is given once, and the last repeats',
    () => stub().toRespond(500).thenRespond(502).thenRespond(),
    [500, 502, 200, 200],
  ],
  [
    'a counted last step ends the sequence',
    () => stub().toRespond(503).times(2).thenRespond(200).once(),
    [503, 503, 200, 501],
  ],
  [
    'faults and responders are steps',
    () =>
      stub()
        .toFail('reset')
        .thenRespondWith((_, response) => response.withStatus(429))
        .times(2)
        .thenFail('close')
        .thenRespond(),
    ['failed', 429, 429, 'failed', 200],
  ],
])('%s', async (_sentence, declare, expected) => {
  declare();
  expect(await statuses(expected.length)).toEqual(expected);
});

test('concurrent requests take each step exactly as often as it says', async () => {
  stub()
    .toRespond(500)
    .withDelay(20)
    .times(3)
    .thenRespondWith(async (_, r) => r.withStatus(502))
    .times(2)
    .thenRespond();
  const seen = await Promise.all(Array.from({ length: 20 }, () => statusOf()));
  expect(seen.sort()).toEqual([...Array(15).fill(200), 500, 500, 500, 502, 502]);
  expect(webMock.history.map((request) => request.responseStatus).slice(0, 6)).toEqual([
    500, 500, 500, 502, 502, 200,
  ]);
});

test('a step added to a used-up stub revives it', async () => {
  const response = stub().toRespond(201).once();
  expect(await statuses(2)).toEqual([201, 501]);
  response.thenRespond(202);
  expect(await statuses(2)).toEqual([202, 202]);
});

test('requests and remove() are on the stub and on every step', async () => {
  const declared = stub();
  const last = declared.toRespond().thenFail('close').thenRespond();
  await statusOf();
  await statusOf('/other');
  expect(declared.requests).toEqual([webMock.history.first]);
  expect(last.requests[0].stub).toBe(declared);
  last.remove();
  expect([await statusOf(), webMock.stubRegistry]).toEqual([501, []]);
});

test.each([
  ['times(0)', (response) => response.times(0), /at least 1/],
  ['a fraction', (response) => response.times(1.5), /whole number/],
  ['two counts', (response) => response.once().times(2), /count already/],
  ['an unknown fault', (response) => response.thenFail('timeout'), /one of 'reset'/],
])('%s throws when declared', (_mistake, declare, message) => {
  expect(() => declare(stub().toRespond())).toThrow(message);
});
