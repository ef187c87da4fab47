import { AssertionError } from 'node:assert';
import { describe, expect, test } from 'vitest';
import { get, send, statusOf } from '../../support/client.js';
import { firstFrame, here, rejectionOf, thrownBy } from '../../support/outcomes.js';
import { restartWith, webMock } from '../../support/server.js';

const verifyError = () => thrownBy(() => webMock.verify());

describe.each([
  ['a responder', (callback) => webMock.stubRequest('GET', '/').toRespondWith(callback), 500],
  [
    'an async responder',
    (callback) => webMock.stubRequest('GET', '/').toRespondWith(async () => callback()),
    500,
  ],
  ['a predicate', (callback) => webMock.stubRequest(callback), 500],
  ['a predicate on a value', (callback) => webMock.stubRequest('GET', '/').withHeader('host', callback), 500],
  ['a listener', (callback) => webMock.on('request', callback), 501],
  ['an async listener', (callback) => webMock.on('response', async () => callback()), 501],
])('a failed expect in %s', (_where, install, status) => {
  test('reaches verify() once, with its cause and line', async () => {
    install(() => expect('sent').toBe('wanted'));
    const line = here(-1);
    expect(await statusOf()).toBe(status);
    const error = verifyError();
    expect(error).toBeInstanceOf(AssertionError);
    expect(error.cause).toMatchObject({ actual: 'sent', expected: 'wanted' });
    expect(error.message).toContain("expected 'sent' to be 'wanted'");
    expect(error.message).toContain(line);
    expect(firstFrame(error)).toContain(line);
    webMock.verify();
  });
});

test('what is not an Error can be the cause too', async () => {
  webMock.stubRequest('GET', '/').toRespondWith(() => Promise.reject('just text'));
  const line = here(-1);
  await get();
  const error = verifyError();
  expect([error.cause, firstFrame(error)]).toEqual(['just text', expect.stringContaining(line)]);
});

test('a problem outlasts reset(), and stop() throws it once, after freeing the port', async () => {
  webMock.stubRequest(() => 1);
  await get();
  webMock.reset();
  await expect(webMock.stop()).rejects.toThrow(/returned 1/);
  await webMock.stop();
  await expect(send()).rejects.toMatchObject({ code: 'ECONNREFUSED' });
});

test('an unfinished chain is reported at its line', () => {
  webMock.assert.post('/a').withHeader('x-a');
  const line = here(-1);
  const error = verifyError();
  expect(error.message).toMatch(
    /^The assertion at .* was never finished: POST \/a with header x-a: any value checks nothing/,
  );
  expect(firstFrame(error)).toContain(line);
});

test.each(['wasRequested', 'wasNotRequested', 'wasRequestedTimes', 'wasRequestedWithin'])(
  '%s without its parentheses is reported, on a chain that was used before too',
  (name) => {
    const chain = webMock.assert.get('/');
    chain.wasNotRequested();
    void chain[name];
    const line = here(-1);
    const error = verifyError();
    expect(error.message).toContain(`${name} is not called`);
    expect(firstFrame(error)).toContain(line);
  },
);

test.each(['allStubsUsed', 'noUnmatchedRequests'])(
  'assert.%s without its parentheses is reported',
  (name) => {
    void webMock.assert[name];
    expect(verifyError().message).toContain(`${name} is not called`);
  },
);

test('a pending wait is reported once, at its line', async () => {
  webMock.assert.get('/').wasNotRequestedWithin(600_000);
  const line = here(-1);
  const error = verifyError();
  expect([error.message, firstFrame(error)]).toEqual([
    expect.stringContaining('still pending'),
    expect.stringContaining(line),
  ]);
  await webMock.stop();
});

test('a wait that failed with nobody awaiting it is reported', async () => {
  webMock.assert.get('/').wasNotRequestedWithin(600_000);
  await get();
  expect(verifyError().message).toMatch(/Nothing awaited the wait[^]*not to be requested/);
});

test('a wait that reset() cancelled with nobody awaiting it is reported', () => {
  webMock.assert.get('/').wasRequestedWithin(600_000);
  webMock.reset();
  expect(verifyError().message).toMatch(/Nothing awaited/);
});

test('hundreds of problems make one report of bounded size, with an error as its cause', async () => {
  await restartWith({ strict: true });
  for (let i = 0; i < 150; i++) await get(`/missing/${i}`);
  const error = new Error('the real one');
  webMock.stubRequest('GET', '/').toRespondWith(() => Promise.reject(error));
  await get();
  const { message, cause } = verifyError();
  expect([cause, Buffer.byteLength(message) < 8000]).toEqual([error, true]);
  expect(message).toMatch(/^151 problems:\n\n1\) Error in the responder/);
});

describe('strict', () => {
  test('is off by default', async () => {
    webMock.stubRequest('GET', '/unused');
    expect(await statusOf('/unmatched')).toBe(501);
    webMock.verify();
  });

  test('passes when every stub is used and every request matched', async () => {
    await restartWith({ strict: true });
    webMock.stubRequest('GET', '/');
    expect(await statusOf()).toBe(200);
    webMock.verify();
  });

  test('reports an unmatched request and an unused stub, each once', async () => {
    await restartWith({ strict: true });
    webMock.stubRequest('GET', '/unused');
    await get('/unmatched');
    expect(verifyError().message).toMatch(
      /2 problems[^]*No stub matched GET \/unmatched[^]*GET \/unused, declared at .* was never used/,
    );
    webMock.verify();
  });

  test('still reports them after a reset()', async () => {
    await restartWith({ strict: true });
    webMock.stubRequest('GET', '/unused');
    await get('/unmatched');
    webMock.reset();
    expect((await rejectionOf(webMock.stop())).message).toMatch(/^2 problems/);
  });
});
