// One table, run through msw's own server and through useHandlers. The origin is a real server on loopback.
import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test } from 'vitest';
import { WebMock } from 'webmocks';
import { versions } from './versions.js';

// A new one for each row, since msw 3 does not see requests on a connection that it has once passed through.
let real = { baseURL: 'http://127.0.0.1' };
beforeEach(async () => {
  real = await WebMock.start();
  real.stubRequest('*', '*').toRespondWith((request, response) => {
    response.withJSON({
      real: request.requestURI,
      body: request.text(),
      accept: request.headers.get('accept'),
    });
  });
  return () => real.stop();
});
const at = (path) => real.baseURL + path;

const post = (path, body, headers) => [path, { method: 'POST', body, headers }];
const postJSON = (path, value) => post(path, JSON.stringify(value), { 'content-type': 'application/json' });
const twice = (path) => [path, path];

function form() {
  const data = new FormData();
  data.set('title', 'é');
  data.set('file', new File(['abc'], 'a.txt', { type: 'text/plain' }));
  return data;
}

/** Rows of `[name, the handlers of each call in turn, requests]`. */
function tableFor({ http, graphql, ws, HttpResponse, delay, passthrough, bypass }) {
  const { json, text } = {
    json: (...it) => HttpResponse.json(...it),
    text: (...it) => HttpResponse.text(...it),
  };
  const get = (path, resolver, options) => http.get(at(path), resolver, options);
  const says = (path, words, options) => get(path, () => text(words), options);
  const rest = http.all(at('/*'), () => text('the rest', { status: 404 }));
  const params = (path) => get(path, ({ params }) => json(params));
  const api = graphql.link(at('/graphql'));
  return [
    [
      'JSON, with a status and headers',
      [[get('/a', () => json({ é: 1 }, { status: 201, statusText: 'Made', headers: { 'x-a': '1' } }))]],
      ['/a'],
    ],
    [
      'text, XML and HTML',
      [
        [
          says('/a', 'é'),
          get('/b', () => HttpResponse.xml('<a/>')),
          get('/c', () => (HttpResponse.html ?? text)('<p>')),
        ],
      ],
      ['/a', '/b', '/c'],
    ],
    ['bytes', [[get('/a', () => HttpResponse.arrayBuffer(new Uint8Array([0, 255, 128]).buffer))]], ['/a']],
    [
      'no body',
      [[get('/a', () => new HttpResponse(null, { status: 204 })), get('/b', () => new HttpResponse())]],
      ['/a', '/b'],
    ],
    [
      'a plain Response',
      [[get('/a', () => new Response('a')), get('/b', () => Response.json([1]))]],
      ['/a', '/b'],
    ],
    [
      'each method',
      [['get', 'post', 'put', 'patch', 'delete', 'options'].map((it) => http[it](at('/a'), () => text(it)))],
      ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'].map((method) => ['/a', { method }]),
    ],
    [
      'HEAD',
      [[http.head(at('/a'), () => new HttpResponse(null, { headers: { etag: '"1"' } })), rest]],
      [['/a', { method: 'HEAD' }], '/a'],
    ],
    [
      'parameters',
      [[params('/users/:id/posts/:post'), params('/files/*'), params('/tags/:tag+'), rest]],
      ['/users/a%20b/posts/2', '/files/a/b', '/tags/a/b', '/users/1'],
    ],
    [
      'a trailing slash, a query and letter case',
      [[says('/users', 'users'), rest]],
      ['/users/', '/users?a=1', '/USERS', '/users/1'],
    ],
    [
      'a leading wildcard',
      [[http.get('*/users', () => text('users')), rest]],
      ['/users', '/api/v1/users', '/users/1'],
    ],
    [
      'a RegExp, which sees the origin',
      [[http.get(/127\.0\.0\.1.*\/a$/, () => text('a')), rest]],
      ['/x/a', '/b'],
    ],
    [
      'a predicate',
      [
        [
          // msw 2.0, which has no ws, throws on a predicate.
          http.get(ws ? ({ request }) => request.headers.has('x-a') : '*', () => text('a')),
          rest,
        ],
      ],
      [['/a', { headers: { 'x-a': '1' } }], '/a'],
    ],
    ['the first of a call', [[params('/a/:id'), says('/a/1', 'exact')]], ['/a/1']],
    ['the later call', [[says('/a', 'earlier'), says('/b', 'b')], [says('/a', 'later')]], ['/a', '/b']],
    [
      'falling through',
      [
        [
          get('/a', ({ request }) => (request.url.includes('?') ? text('query') : undefined)),
          says('/a', 'plain'),
        ],
      ],
      ['/a', '/a?q'],
    ],
    ['falling through to an earlier call', [[says('/a', 'earlier')], [get('/a', () => {})]], ['/a']],
    ['once', [[says('/a', 'first', { once: true }), says('/a', 'then')]], twice('/a')],
    [
      'a generator',
      [
        [
          get('/a', function* () {
            yield text('1');
            yield text('2');
            return text('3');
          }),
        ],
      ],
      [...twice('/a'), ...twice('/a')],
    ],
    [
      'an asynchronous generator',
      [
        [
          get('/a', async function* () {
            yield text('1');
            await delay(5);
            yield text('2');
          }),
        ],
      ],
      [...twice('/a'), '/a'],
    ],
    [
      'the request',
      [[get('/a', ({ request }) => json([request.url, request.method, request.headers.get('x-a')]))]],
      [['/a?q=%C3%A9', { headers: { 'x-a': '1' } }]],
    ],
    [
      'a JSON body',
      [[http.post(at('/a'), async ({ request }) => json(await request.json()))]],
      [postJSON('/a', { a: ['é'] })],
    ],
    [
      'a body that is read from a clone first',
      [
        [
          http.post(at('/a'), async ({ request }) => void (await request.clone().text())),
          http.post(at('/a'), async ({ request }) => text(await request.text())),
        ],
      ],
      [post('/a', 'abc')],
    ],
    [
      'a form with a file',
      [
        [
          http.post(at('/a'), async ({ request }) => {
            const data = await request.formData();
            return json([data.get('title'), data.get('file').name, await data.get('file').text()]);
          }),
        ],
      ],
      [post('/a', form())],
    ],
    [
      'a compressed upload',
      [[http.post(at('/a'), async ({ request }) => json((await request.arrayBuffer()).byteLength))]],
      [post('/a', gzipSync('abc'), { 'content-encoding': 'gzip' })],
    ],
    [
      'cookies that are sent',
      [[get('/a', ({ cookies }) => json([cookies.a, cookies.b]))]],
      [['/a', { headers: { cookie: 'a=1; b=x%20y' } }]],
    ],
    [
      'cookies that are set',
      [
        [
          get(
            '/set',
            () =>
              new HttpResponse(null, {
                headers: [
                  ['set-cookie', 'c=1; Path=/none'],
                  ['set-cookie', 'd=2; Path=/none'],
                ],
              }),
          ),
        ],
      ],
      ['/set'],
    ],
    [
      'a delay',
      [
        [
          get('/a', async () => {
            await delay(20);
            return text('late');
          }),
        ],
      ],
      ['/a'],
    ],
    [
      'a stream',
      [
        [
          get(
            '/a',
            () =>
              new HttpResponse(ReadableStream.from(['a', 'b'].map((it) => Buffer.from(it))), {
                headers: { 'content-type': 'text/event-stream' },
              }),
          ),
        ],
      ],
      ['/a'],
    ],
    [
      'a compressed response',
      [[get('/a', () => new HttpResponse(gzipSync('abc'), { headers: { 'content-encoding': 'gzip' } }))]],
      ['/a'],
    ],
    [
      'a redirect',
      [[get('/a', () => HttpResponse.redirect(at('/b'))), says('/b', 'b')]],
      ['/a', ['/a', { redirect: 'manual' }]],
    ],
    ['a network error', [[get('/a', () => HttpResponse.error())]], ['/a']],
    [
      'a thrown Response',
      [
        [
          get('/a', () => {
            throw json({ error: 1 }, { status: 401 });
          }),
        ],
      ],
      ['/a'],
    ],
    ['passthrough()', [[http.all(at('/a'), () => passthrough()), rest]], ['/a?q=1', post('/a', 'abc')]],
    [
      'bypass()',
      [
        [
          get('/a', async ({ request }) =>
            json({ patched: (await (await fetch(bypass(request))).json()).real }),
          ),
        ],
      ],
      ['/a'],
    ],
    [
      'GraphQL',
      [
        [
          api.query('GetUser', ({ variables }) => json({ data: variables })),
          api.mutation('Pay', () => json({ errors: [{ message: 'No' }] })),
          api.operation(({ operationName }) => json({ data: { other: operationName } })),
        ],
      ],
      [
        postJSON('/graphql', { query: 'query GetUser($id: ID) { a }', variables: { id: '1' } }),
        postJSON('/graphql', { query: 'mutation Pay { a }' }),
        postJSON('/graphql', { query: 'query Pay { a }' }),
        `/graphql?query=${encodeURIComponent('query GetUser { a }')}&variables={"id":2}`,
      ],
    ],
  ];
}

/** These belong to a real connection, which msw's responses do not all have. */
const OF_THE_WIRE = /^(?:date|connection|keep-alive|transfer-encoding),|^content-length,0$/;

async function outcomesOf(requests) {
  const outcomes = [];
  for (const request of requests) {
    const [path, init] = [request].flat();
    const response = await fetch(at(path), init).catch((error) => error);
    if (response instanceof Error) {
      outcomes.push(response.name);
      continue;
    }
    const headers = [...response.headers].filter((line) => !OF_THE_WIRE.test(line.join()));
    const body = Buffer.from(await response.arrayBuffer()).toString('latin1');
    outcomes.push({ status: response.status, headers, body });
  }
  return outcomes;
}

/** msw's own server could not do these yet. */
const AFTER_2_0 = [
  'a predicate',
  'an asynchronous generator',
  'a compressed response',
  'a redirect',
  'a thrown Response',
];

describe.each(versions)('%s', (version, msw) => {
  const rows = tableFor(msw)
    .map(([name], row) => [name, row])
    .filter(([name]) => version !== 'msw 2.0' || !AFTER_2_0.includes(name));
  test.for(rows)('%s', async ([, row]) => {
    const [, calls, requests] = tableFor(msw)[row];
    const server = msw.setupServer();
    server.listen({ onUnhandledRequest: 'error', onUnhandledFrame: 'error' });
    for (const handlers of calls) server.use(...handlers);
    const expected = await outcomesOf(requests).finally(() => server.close());

    await using webMock = await WebMock.start({ strict: 'requests' });
    for (const handlers of tableFor(msw)[row][1]) webMock.useHandlers(handlers);
    expect(await outcomesOf(requests)).toEqual(expected);
    expect(webMock.history.length).toBeGreaterThanOrEqual(requests.length);
  });
});
