// Steps that use only what `msw/node` has. Each returns what it has seen, which must not depend on whose server it ran.
import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
// msw does not see a call of `get` that was imported by name.
import nodeHTTP from 'node:http';
import axios from 'axios';

const textOf = (url, init) =>
  fetch(url, init).then(
    (response) => response.text(),
    () => 'failed',
  );

const viaNodeHTTP = async (url) => {
  // msw 2.0 fails a request twice.
  const request = nodeHTTP.get(url).on('error', () => {});
  const [response] = await once(request, 'response');
  return Buffer.concat(await response.toArray()).toString();
};

const EVENTS = [
  ...['start', 'match', 'unhandled', 'end'].map((name) => `request:${name}`),
  ...['mocked', 'bypass'].map((name) => `response:${name}`),
];

/**
 * `listen(handlers, options)` makes a server that listens. `at(path)` is a URL of a real server, which answers 'real',
 * and `printed` lists the levels at which `console` was called.
 */
export function stepsFor(
  { http, graphql, HttpResponse, passthrough, bypass, delay },
  { listen, at, printed },
) {
  const says = (path, words, options) =>
    http.get(path.startsWith('/') ? at(path) : path, () => HttpResponse.text(words), options);
  const text = (path, init) => textOf(at(path), init);
  const unhandled = (strategy) => ({ onUnhandledRequest: strategy, onUnhandledFrame: strategy });

  return {
    async 'listen is in force when it returns, and close gives the origin back'() {
      const server = listen([says('/a', 'a')]);
      const during = await text('/a');
      server.close();
      return [during, await text('/a')];
    },
    async 'a handler need not name an origin'() {
      const api = graphql.link('*');
      listen([
        says('*/a', 'wildcard'),
        http.get(/\/b$/, () => HttpResponse.text('RegExp')),
        says('http://127.0.0.1*/c', 'any port'),
        api.query('Me', () => HttpResponse.json({ data: { id: 7 } })),
      ]);
      const query = {
        method: 'POST',
        body: '{"query":"query Me { id }"}',
        headers: { 'content-type': 'application/json' },
      };
      return [await text('/a'), await text('/b'), await text('/c'), await text('/graphql', query)];
    },
    async 'fetch, node:http and axios are answered, over TLS too'() {
      listen([says('*/a', 'a')]);
      const secure = at('/a').replace('http://127.0.0.1', 'https://localhost');
      return [await textOf(secure), await viaNodeHTTP(at('/a')), (await axios(secure)).data];
    },
    async 'use puts handlers in front until resetHandlers'() {
      const server = listen([says('/a', 'initial')]);
      server.use(says('/a', 'first'), says('/a', 'second'));
      const answers = [await text('/a')];
      server.use(says('/a', 'later'));
      answers.push(await text('/a'));
      server.resetHandlers();
      return [...answers, await text('/a')];
    },
    async 'resetHandlers with handlers replaces the first ones'() {
      const server = listen([says('/a', 'initial')], unhandled('bypass'));
      server.resetHandlers(says('/b', 'next'));
      return [await text('/a'), await text('/b')];
    },
    async 'resetHandlers cuts no request'() {
      const { promise: entered, resolve: enter } = withResolvers();
      const server = listen([]);
      server.use(
        http.get(at('/a'), async () => {
          enter();
          await delay(20);
          return HttpResponse.text('late');
        }),
      );
      const answer = text('/a');
      await entered;
      server.resetHandlers();
      return answer;
    },
    async 'a once handler stays used up until restoreHandlers'() {
      const server = listen([says('/a', 'once', { once: true }), says('/a', 'again')]);
      const answers = [await text('/a'), await text('/a')];
      server.resetHandlers();
      answers.push(await text('/a'));
      server.restoreHandlers();
      return [...answers, await text('/a')];
    },
    async 'a generator goes on, or begins anew, after resetHandlers'() {
      const server = listen([
        http.get(at('/a'), function* () {
          yield HttpResponse.text('1');
          return HttpResponse.text('2');
        }),
      ]);
      const first = await text('/a');
      server.resetHandlers();
      return [first, await text('/a')];
    },
    async 'listHandlers gives the handlers in order'() {
      const server = listen([says('*/a', '')]);
      server.use(says('*/b', ''), says('*/c', ''));
      await text('/c');
      return server.listHandlers().map(({ info, isUsed }) => [info.header, isUsed]);
    },
    async 'an unhandled request warns, and reaches its origin'() {
      listen([]);
      return [await text('/a'), await viaNodeHTTP(at('/a')), printed];
    },
    async "'bypass' prints nothing"() {
      listen([], unhandled('bypass'));
      return [await text('/a', { method: 'POST', body: 'abc' }), printed];
    },
    async "'error' fails the client"() {
      listen([], unhandled('error'));
      return [await text('/a'), await viaNodeHTTP(at('/a')).catch(() => 'failed'), printed];
    },
    async 'a function decides on an unhandled request'() {
      const seen = [];
      const decide = (request, warn) => (seen.push(request.method), request.url.endsWith('/b') && warn());
      listen([], {
        onUnhandledRequest: (request, print) => decide(request, print.warning),
        onUnhandledFrame: ({ frame, defaults }) => decide(frame.data.request, defaults.warn),
      });
      return [await text('/a', { method: 'PUT' }), await text('/b'), seen, printed];
    },
    async 'a resolver that returns nothing, passthrough() and bypass() reach the origin'() {
      const patch = async ({ request }) => HttpResponse.text(`${await textOf(bypass(request))}, patched`);
      listen(
        [http.get(at('/a'), () => {}), http.get(at('/b'), () => passthrough()), http.get(at('/c'), patch)],
        unhandled('error'),
      );
      return [await text('/a'), await text('/b'), await text('/c')];
    },
    async 'an origin that is down refuses the client'() {
      listen([], unhandled('bypass'));
      return fetch(at('/a', { isDown: true })).catch(({ message, cause }) => [message, cause.code]);
    },
    async 'HttpResponse.error() is a network error'() {
      listen([http.get(at('/a'), () => HttpResponse.error())]);
      return [await fetch(at('/a')).catch(String), await axios(at('/a')).catch(({ message }) => message)];
    },
    async 'a response has only the headers of its handler'() {
      listen([
        http.get(at('/a'), () => HttpResponse.json({}, { headers: { 'content-length': '2', a: '1' } })),
      ]);
      return [[...(await fetch(at('/a'))).headers], { ...(await axios(at('/a'))).headers }];
    },
    async 'a handler sees the request as its caller made it'() {
      const echo = ({ request }) => HttpResponse.json([request.credentials, [...request.headers].sort()]);
      listen([http.get(at('/a'), echo)]);
      return [await text('/a', { credentials: 'include', headers: { accept: 'a/b' } }), await text('/a')];
    },
    async 'a response with no body has none'() {
      listen([http.get(at('/a'), () => new HttpResponse(null))]);
      return (await fetch(at('/a'))).clone().body === null;
    },
    async 'events tell of each request'() {
      const server = listen([says('/a', 'a')], unhandled('bypass'));
      const seen = [];
      const ids = new Set();
      for (const type of EVENTS) {
        server.events.on(type, async ({ request, requestId, response }) => {
          ids.add(requestId);
          seen.push([type, new URL(request.url).pathname, response?.status]);
        });
      }
      for (const path of ['/a', '/b']) await text(path).then(() => delay(10));
      server.events.removeAllListeners();
      await text('/a');
      return [seen, ids.size];
    },
    async 'a listener reads the bodies, and can be removed'() {
      const server = listen([
        http.post(at('/a'), async ({ request }) => HttpResponse.text(await request.text())),
      ]);
      const bodies = [];
      const readRequest = ({ request }) => void bodies.push(request.clone().text());
      server.events.on('request:start', readRequest);
      server.events.on('response:mocked', ({ response }) => void bodies.push(response.text()));
      const answers = [await text('/a', { method: 'POST', body: 'one' })];
      server.events.removeListener('request:start', readRequest);
      answers.push(await text('/a', { method: 'POST', body: 'two' }));
      await delay(10);
      return [answers, await Promise.all(bodies)];
    },
    async "a resolver's error is an event"() {
      const server = listen([http.get(at('/a'), () => Promise.reject(new Error('broken')))]);
      const errors = [];
      server.events.on('unhandledException', ({ error }) => void errors.push(error.message));
      await text('/a');
      return errors;
    },
    async 'a header that a resolver sets is passed on'() {
      listen([http.get(at('/header'), ({ request }) => (request.headers.set('x-a', 'set'), passthrough()))]);
      return text('/header');
    },
    async 'a resolver runs in the async context of its fetch'() {
      const context = new AsyncLocalStorage();
      listen([http.get(at('/a'), () => HttpResponse.text(String(context.getStore())))]);
      return [await context.run('one', () => text('/a')), await context.run('two', () => text('/a'))];
    },
    async 'a server follows one that has closed'() {
      const first = listen([says('/a', 'first')]);
      const answer = await text('/a');
      first.close();
      listen([says('/a', 'second')]);
      return [answer, await text('/a')];
    },
  };
}

function withResolvers() {
  let resolve;
  return { promise: new Promise((given) => (resolve = given)), resolve };
}
