import { describe, expect, vi } from 'vitest';
import { WebMock } from 'webmocks';
import { test, useWebMock } from 'webmocks/vitest';
import { versions } from './versions.js';

describe.each(versions)('%s', (_name, { http, ws, HttpResponse, delay }) => {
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
    const socket = ws.link('wss://chat.example.test').addEventListener('connection', () => {});
    const handler = says('/a', '');
    expect(() => webMock.useHandlers([handler, socket])).toThrow('index 1 is a ws handler');
    expect(() => webMock.useHandlers([() => {}])).toThrow("a handler made by msw's http or graphql");
    expect(() => webMock.useHandlers([[handler]])).toThrow('Spread');
    expect(() => webMock.useHandlers(handler)).toThrow('Put it in [ ]');
    expect(() => webMock.useHandlers(handler, handler)).toThrow('one array');
  });
});
