import { describe, expect, test } from 'vitest';
import { echoServer } from '../../support/origin.js';
import { SENDERS } from '../../support/senders.js';
import { webMock } from '../../support/server.js';

const ways = ['fetch', 'undici', 'node:http'].flatMap((client) =>
  ['own', 'intercepted'].flatMap((url) => ['new', 'used'].map((connection) => [client, url, connection])),
);

describe.each(ways)('with times, %s to the %s URL on a %s connection', (client, url, connection) => {
  async function setUp() {
    const origin = url === 'own' ? webMock.baseURL : `https://localhost:${(await echoServer()).port}`;
    if (url !== 'own') webMock.intercept(origin);
    webMock.stubRequest('*', '*');
    const send = SENDERS[client](origin);
    if (connection === 'used') await send('/first');
    webMock.resetHistory();
    return { origin, send };
  }

  test.each(['refused', 'dns'])('fails that many attempts as %s, and no more', async (how) => {
    const { origin, send } = await setUp();
    webMock.failConnections(origin, how, { times: 2 });
    for (const attempt of [1, 2, 3, 4]) await send(`/${attempt}`);
    expect(webMock.history.map(({ path }) => path)).toEqual(['/3', '/4']);
  });

  test('leaves one attempt hanging, which no assertion waits for', async () => {
    const { origin, send } = await setUp();
    webMock.failConnections(origin, 'hang', { times: 1 });
    send('/a');
    await webMock.idle();
    await send('/a');
    webMock.assert.post('/a').wasRequestedOnce();
    await expect(webMock.stop()).resolves.toBeUndefined();
  });
});

test.each([
  [{ times: 0 }, 'times must be a whole number of at least 1, but it is 0'],
  [{ times: undefined }, 'but it is undefined'],
  [{ count: 2 }, "unknown option 'count'"],
  [2, 'an object with any of times'],
])('the options %o throw', (options, cause) => {
  expect(() => webMock.failConnections(webMock.baseURL, 'refused', options)).toThrow(cause);
});
