// RACE_ROUNDS sets how often each race is run.
import { once } from 'node:events';
import http from 'node:http';
import axios from 'axios';
import got from 'got';
import Stripe from 'stripe';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { WebMock } from 'webmocks';

const ROUNDS = Number(process.env.RACE_ROUNDS ?? 10);
const PATH = '/v1/refunds';

/** Each gives a function that posts `charge` in a form. */
const CLIENTS = {
  fetch: (origin) => (charge) =>
    fetch(origin + PATH, { method: 'POST', body: new URLSearchParams({ charge }) }).then((it) => it.text()),
  axios: (origin) => (charge) => axios.post(origin + PATH, new URLSearchParams({ charge })),
  got: (origin) => (charge) => got.post(origin + PATH, { form: { charge }, retry: { limit: 0 } }),
  Stripe(origin) {
    const { hostname: host, port } = new URL(origin);
    // Whatever its options say, Stripe retries after an error with the code of a reset, and a retry is a new request.
    const httpClient = Stripe.createNodeHttpClient();
    const makeRequest = httpClient.makeRequest.bind(httpClient);
    httpClient.makeRequest = (...args) =>
      makeRequest(...args).catch(({ message }) => Promise.reject(new Error(message)));
    const stripe = new Stripe('sk_test_dummy', {
      host,
      port,
      protocol: 'http',
      httpClient,
      maxNetworkRetries: 0,
      telemetry: false,
    });
    return (charge) => stripe.refunds.create({ charge });
  },
};

const reachedOrigin = [];
const real = http.createServer((request, response) => {
  request.toArray().then(
    (body) => response.end('{}', () => reachedOrigin.push(body.join(''))),
    () => {},
  );
});
beforeAll(() => once(real.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => void real.close().closeAllConnections());

const blockThread = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
const outcomeOf = (run) =>
  run().then(
    () => 'passes',
    (error) => (/^Expected POST/m.test(error.message) ? 'fails' : error.message),
  );

/** Returns in the turn of the call, once the client has run its own promises and so has begun the request. */
async function begin(send, charge) {
  const ended = send(charge).catch(() => {});
  for (let ticks = 0; ticks < 5; ticks++) await new Promise(process.nextTick);
  return { ended };
}

describe.each(Object.keys(CLIENTS).flatMap((client) => ['own', 'intercepted'].map((url) => [client, url])))(
  '%s, to the %s URL',
  { timeout: 30_000 + ROUNDS * 1000 },
  (client, url) => {
    /** The different outcomes of a race. Rounds vary in whether the connection is pooled, and in the turns that pass. */
    async function outcomesOf(race) {
      const outcomes = new Set();
      for (let round = 0; round < ROUNDS; round++) {
        const webMock = await WebMock.start();
        const origin = url === 'own' ? webMock.baseURL : `http://127.0.0.1:${real.address().port}`;
        const send = CLIENTS[client](origin);
        if (url !== 'own' && round % 4 === 1) await send('pooled before the intercept');
        if (url !== 'own') webMock.intercept(origin);
        webMock.stubRequest('POST', PATH).toRespond().withJSON({});
        if (round % 4 === 3) await send('pooled');
        const drift = async () => {
          for (let turns = 0; turns < Math.floor(round / 4) % 5; turns++) await new Promise(setImmediate);
        };
        const leak = () => webMock.assert.post(PATH).withFormData('charge', 'leak');
        outcomes.add(
          await outcomeOf(() => race({ webMock, send, leak, drift }).finally(() => webMock.stop())),
        );
      }
      return [...outcomes];
    }

    test.each([
      ['leak', 'fails'],
      ['harmless', 'passes'],
    ])('an assertion after a request for %s always %s', async (charge, expected) => {
      const race = async ({ send, leak, drift }) => {
        await begin(send, charge);
        await drift();
        leak().wasNotRequested();
      };
      expect(await outcomesOf(race)).toEqual([expected]);
    });

    test('an assertion before a request always passes', async () => {
      const race = async ({ send, leak, drift }) => {
        const { ended } = await begin(send, 'harmless');
        await drift();
        leak().wasNotRequested();
        await Promise.all([send('leak'), ended]);
        leak().wasRequestedOnce();
      };
      expect(await outcomesOf(race)).toEqual(['passes']);
    });

    test.each([
      ['wasRequestedWithin', 'passes'],
      ['wasNotRequestedWithin', 'fails'],
    ])('%s, with the thread busy past the deadline, always %s', async (finisher, expected) => {
      const race = async ({ send, leak, drift }) => {
        await begin(send, 'leak');
        await drift();
        const wait = leak()[finisher](1);
        blockThread(2);
        await wait;
      };
      expect(await outcomesOf(race)).toEqual([expected]);
    });

    test.runIf(url !== 'own')('a request in the tick of stop() never reaches the origin', async () => {
      const race = async ({ webMock, send }) => {
        const { ended } = await begin(send, 'late');
        await Promise.all([webMock.stop(), ended]);
      };
      reachedOrigin.length = 0;
      expect(await outcomesOf(race)).toEqual(['passes']);
      expect(reachedOrigin.filter((body) => body.includes('late'))).toEqual([]);
    });
  },
);
