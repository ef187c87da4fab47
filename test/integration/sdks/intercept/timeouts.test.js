import got from 'got';
import { expect } from 'vitest';
import { test } from 'webmocks/vitest';

test("got's limits on the lookup, the connection and the handshake do not run on into a delay", async ({
  webMock,
}) => {
  const origin = `https://localhost:${webMock.port}`;
  webMock.intercept(origin);
  webMock.stubRequest('GET', '/').toRespond().withBody('late').withDelay(900);
  const timeout = { lookup: 300, connect: 300, secureConnect: 300 };
  expect(await got(origin, { timeout, retry: { limit: 0 } }).text()).toBe('late');
});
