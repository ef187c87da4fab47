import { describe, expect, vi } from 'vitest';
import { WebMock } from 'webmocks';
import { test, useWebMock } from 'webmocks/vitest';
import { versions } from './versions.js';

describe.each(versions)('%s', (_name, { http, ws, HttpResponse, delay, bypass }) => {
  const says = (path, words, options) => http.get(path, () => HttpResponse.text(words), options);
  const textOf = async (webMock, path) => (await fetch(webMock.urlFor(path))).text();

  test("a test's stubs come first, then its handlers, the default stubs and the default handlers", async () => {
    await using webMock = await WebMock.start({
      defaults(it) {
        it.useHandlers([says('/a', 'default handler')]);
        it.stubRequest('GET', '*').toRespond().withBody('default stub').once();
      },
    });
    webMock.stubRequest('GET', '*').toRespond().withBody('stub').once();
    webMock.useHandlers([says('/a', 'handler', { once: true })]);
    const answers = [];
    for (let i = 0; i < 4; i++) answers.push(await textOf(webMock, 'a'));
    expect(answers).toEqual(['stub', 'handler', 'default stub', 'default handler']);
    expect(webMock.history).toHaveLength(4);
    expect(String(webMock.history[1].stub)).toMatch(/^GET \/a \(a handler, declared at .*handlers\.test\.js/);
    expect(webMock.history[1].stub.requests).toEqual([webMock.history[1]]);
  });

  describe('under useWebMock', () => {
    const handlers = [says('/a', 'once', { once: true }), says('/a', 'again')];
    const webMock = useWebMock({ strict: 'requests', defaults: (it) => it.useHandlers(handlers) });
    test.for([1, 2])('test %i finds the defaults whole, and none of the last test', async () => {
      expect([await textOf(webMock, 'a'), await textOf(webMock, 'a')]).toEqual(['once', 'again']);
      webMock.useHandlers([says('/a', 'own')]);
      expect(await textOf(webMock, 'a')).toBe('own');
    });
  });

  const counter = () =>
    http.get('/count', function* () {
      yield HttpResponse.text('1');
      return HttpResponse.text('2');
    });

  test('a generator is whole again after a reset', async ({ webMock }) => {
    const handlers = [counter()];
    for (let round = 0; round < 2; round++) {
      webMock.reset();
      webMock.useHandlers(handlers);
      expect([await textOf(webMock, 'count'), await textOf(webMock, 'count')]).toEqual(['1', '2']);
    }
  });

  test('two servers with one list of handlers each use up their own', async ({ webMock }) => {
    await using other = await WebMock.start();
    const handlers = [says('/a', 'once', { once: true }), says('/a', 'again'), counter()];
    for (const server of [webMock, other]) server.useHandlers(handlers);
    expect(handlers[0].isUsed).toBe(false);
    const answers = [];
    for (const path of ['a', 'a', 'count', 'count'])
      for (const server of [webMock, other]) answers.push(await textOf(server, path));
    expect(answers).toEqual(['once', 'once', 'again', 'again', '1', '1', '2', '2']);
    expect(handlers[0].isUsed).toBe(true);
  });

  test.for(['longer than the real one', 'less'])(
    "a body that replaces a real one arrives whole: '%s'",
    async (body, { webMock }) => {
      await using real = await WebMock.start();
      real.stubRequest('GET', '*').toRespond().withBody('the real one');
      const slowly = async function* () {
        await delay(10);
        yield Buffer.from(body);
      };
      webMock.useHandlers([
        http.get(real.urlFor('a'), async ({ request }) => new Response(body, await fetch(bypass(request)))),
        http.get(
          real.urlFor('slow'),
          async ({ request }) => new Response(ReadableStream.from(slowly()), await fetch(bypass(request))),
        ),
        http.get('/claim', () => new Response(body, { headers: { 'content-length': '12' } })),
      ]);
      expect([await textOf(real, 'a'), await textOf(real, 'slow')]).toEqual([body, body]);
      expect(real.history.map(({ headers }) => headers.get('x-msw-intention'))).toEqual([null, null]);
      expect(await textOf(webMock, 'claim')).toBe(body);
    },
  );

  test('a slow stream keeps its Content-Length, and fails the test if it is longer', async ({ webMock }) => {
    const slowly = async function* () {
      await delay(200);
      yield Buffer.from('abc');
    };
    webMock.useHandlers([
      http.get(
        '/:length',
        ({ params }) =>
          new Response(ReadableStream.from(slowly()), { headers: { 'content-length': params.length } }),
      ),
    ]);
    const response = await fetch(webMock.urlFor('3'));
    expect([response.headers.get('content-length'), await response.text()]).toEqual(['3', 'abc']);
    await expect(textOf(webMock, '2')).rejects.toThrow();
    expect(() => webMock.verify()).toThrow('longer than its Content-Length, which is 2');
  });

  test('a request that none of many answers gets a short report with the nearest', async ({ webMock }) => {
    const many = Array.from({ length: 300 }, (_, i) => says(`/things${i}/list`, ''));
    webMock.useHandlers([...many, says('/users/:id', ''), http.get('/quiet', () => {})]);
    const report = await textOf(webMock, 'user/7');
    expect(report).toMatch(/Closest handler: GET \/users\/:id, declared at .*handlers\.test\.js/);
    expect(report).toMatch(/and 29\d more/);
    expect(report.split('\n').length).toBeLessThan(20);
    expect(await textOf(webMock, 'quiet')).toContain('its resolver returned nothing');
    expect(() => webMock.assert.noUnmatchedRequests()).toThrow('2 requests did not');
  });

  test('an error in a handler gives 500 and fails the test', async ({ webMock }) => {
    webMock.useHandlers([http.get('/a', () => expect(1).toBe(2))]);
    expect((await fetch(webMock.urlFor('a'))).status).toBe(500);
    expect(() => webMock.verify()).toThrow(/Error in the handler GET \/a[^]*expected 1 to be 2/);
  });

  test('a handler that never answers is in the history, and is cut off by reset()', async ({ webMock }) => {
    webMock.useHandlers([http.get('/a', () => delay('infinite'))]);
    const outcome = fetch(webMock.urlFor('a')).catch(() => 'cut');
    await webMock.assert.get('/a').wasRequestedWithin(5000);
    expect(() => webMock.assert.noUnmatchedRequests()).toThrow('cannot be known');
    webMock.reset();
    expect(await outcome).toBe('cut');
  });

  test('handlers answer under fake timers', async ({ webMock, onTestFinished }) => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    webMock.useHandlers([says('/a', 'a')]);
    expect(await textOf(webMock, 'a')).toBe('a');
  });

  test('their exchanges are checked against a contract', async ({ webMock }) => {
    const schema = { type: 'object', required: ['id'] };
    const responses = { 200: { description: 'OK', content: { 'application/json': { schema } } } };
    webMock.useOpenAPI({
      openapi: '3.0.3',
      info: { title: 'T', version: '1' },
      paths: { '/a': { get: { responses } } },
    });
    webMock.useHandlers([http.get('/a', () => HttpResponse.json({}))]);
    await textOf(webMock, 'a');
    expect(() => webMock.verify()).toThrow(/id/);
    await textOf(webMock, 'b');
    expect(() => webMock.verify()).toThrow(/GET \/b/);
  });

  test('a host with a wildcard or a parameter is intercepted', async ({ webMock }) => {
    webMock.useHandlers([says('https://:shop.example.test/a', 'a'), says('http://*.other.test:81/*', 'b')]);
    expect(() => webMock.stubRequest('GET', 'https://x.example.test/a').remove()).not.toThrow();
    expect(() => webMock.stubRequest('GET', 'http://x.other.test:81/a').remove()).not.toThrow();
  });

  test('what cannot be run is refused by name', ({ webMock }) => {
    const handler = says('/a', '');
    // msw 2.0 has no ws.
    const socket = ws?.link('wss://chat.example.test').addEventListener('connection', () => {});
    if (ws) expect(() => webMock.useHandlers([handler, socket])).toThrow('index 1 is a ws handler');
    expect(() => webMock.useHandlers([() => {}])).toThrow("a handler made by msw's http or graphql");
    expect(() => webMock.useHandlers([[handler]])).toThrow('Spread');
    expect(() => webMock.useHandlers(handler)).toThrow('Put it in [ ]');
    expect(() => webMock.useHandlers(handler, handler)).toThrow('one array');
  });
});
