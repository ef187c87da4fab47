import { WebMock } from '../../../../dist/index.js';
import { expect, test } from '../../../../dist/playwright.js';

const { API } = process.env;
const answerWith = (webMock, name) =>
  webMock.stubRequest('GET', '/v1/customers/me').toRespond().withJSON({ name });
const textAt = async (request, path, options) => (await request.fetch(path, options)).text();

const started = [];
const start = async (options) => started[started.push(await WebMock.start(options)) - 1];
test.afterEach(() => Promise.all(started.splice(0).map((it) => it.stop())));

test.use({ webMockOptions: { cors: true } });

for (const way of ['body', 'child', 'sync', 'thread']) {
  test(`a call from the app's ${way} reaches its test`, async ({ request, webMock }) => {
    answerWith(webMock, way);
    expect(await textAt(request, `/${way}`, { method: 'POST', data: 'a'.repeat(200_000) })).toBe(way);
  });
}

test("the app's own WebSocket, and a fault, are real", async ({ request, webMock }) => {
  webMock
    .stubRequest('GET', '/feed')
    .toAcceptWebSocket()
    .onOpen((socket) => socket.send('hello'));
  webMock.stubRequest('GET', '/v1/customers/me').toFail('reset');
  expect([await textAt(request, '/socket'), await textAt(request, '/fetch')]).toEqual([
    'hello',
    expect.stringContaining('ECONNRESET'),
  ]);
});

test('a WebSocket to the app belongs to its test', async ({ page, webMock }) => {
  answerWith(webMock, 'by socket');
  await page.goto('/');
  const message = page.evaluate(
    (url) => new Promise((resolve) => (new WebSocket(url).onmessage = ({ data }) => resolve(data))),
    page.url(),
  );
  expect(await message).toBe('by socket');
});

for (const scheme of ['http', 'https']) {
  test(`in the browser, an ${scheme} origin has streams, faults and WebSockets`, async ({
    page,
    request,
    webMock,
  }) => {
    const real = await start();
    const origin = `${scheme}://localhost:${real.port}`;
    let sendSecond;
    webMock.intercept(origin);
    webMock
      .stubRequest('GET', `${origin}/events`)
      .toRespond()
      .withEvents(async function* () {
        yield { data: 'one' };
        yield { data: await new Promise((resolve) => (sendSecond = resolve)) };
        await new Promise(() => {});
      });
    webMock.stubRequest('GET', '/broken').toFail('reset');
    webMock.stubRequest('GET', '/chat').toAcceptWebSocket().stubMessage().withBody('ping').toReply('pong');
    webMock.stubRequest('GET', '/plain').toRespond().withBody('mock');
    await page.goto('/');

    await page.evaluate(
      (url) =>
        void (new globalThis.EventSource(url).onmessage = ({ data }) =>
          globalThis.document.body.append(data)),
      `${origin}/events`,
    );
    await expect(page.locator('body')).toHaveText('one');
    sendSecond(' two');
    await expect(page.locator('body')).toHaveText('one two');

    const reply = await page.evaluate((url) => {
      const socket = Object.assign(new WebSocket(url), { onopen: () => socket.send('ping') });
      return new Promise((resolve) => (socket.onmessage = ({ data }) => resolve(data)));
    }, `${origin}/chat`);
    const [failed] = await Promise.all([
      page.waitForEvent('requestfailed', (it) => it.url().endsWith('/broken')),
      page.evaluate((url) => fetch(url).catch(() => {}), `${origin}/broken`),
    ]);
    expect([reply, failed.failure().errorText]).toEqual(['pong', 'net::ERR_CONNECTION_RESET']);
    expect([await textAt(request, `${origin}/plain`), real.history.length]).toEqual(['mock', 0]);
  });
}

test('another origin is reached directly, with no mark and no preflight', async ({ page, request }) => {
  const other = await start({ cors: true });
  other.stubRequest('GET', '/').toRespond().withJSON({ name: 'other' });
  await page.goto('/');
  await page.evaluate((url) => fetch(url), other.baseURL);
  expect(await textAt(request, `/relay?${encodeURIComponent(other.baseURL)}`)).toBe('other');
  expect(other.history.map(({ method }) => method)).toEqual(['GET', 'GET']);
  expect(JSON.stringify(other.history.map(({ headers }) => [...headers]))).not.toMatch(/webmocks/i);
});

test('a call that no test caused gets 502', async ({ baseURL, request, webMock }) => {
  answerWith(webMock, 'mine');
  const answers = [await textAt(request, '/start'), await (await fetch(`${baseURL}/fetch`)).text()];
  for (const answer of answers) expect(answer).toMatch(/^502 webmocks refused GET .*no test caused it/);
  const forged = await fetch(`${baseURL}/fetch`, {
    headers: { 'x-webmocks-test': `127.0.0.1:${webMock.port}` },
  });
  expect([await forged.text(), webMock.history.length]).toEqual([expect.stringMatching(/^502/), 0]);
});

test.describe.serial('after a test has ended', () => {
  test('it leaves a call behind, and a worker of a pool', async ({ request, webMock }) => {
    answerWith(webMock, 'first');
    await request.get('/hold');
    expect(await textAt(request, '/pool')).toBe('first');
  });

  test("neither gets the next test's stub", async ({ request, webMock }) => {
    answerWith(webMock, 'second');
    expect([await textAt(request, '/release'), await textAt(request, '/pool')]).toEqual([
      expect.stringMatching(/^502 .*has ended/),
      '502',
    ]);
  });
});

test('a stub for an origin that appEnv does not list says so', ({ webMock }) => {
  expect(() => webMock.stubRequest('GET', `${API.replace('https', 'http')}/a`)).toThrow(
    'list the origin in appEnv',
  );
});
