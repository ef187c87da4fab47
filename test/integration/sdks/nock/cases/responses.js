import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { json, sending } from './steps.js';

const FILE = 'test/support/fixtures/zoo.graphql';
const ZIPPED = gzipSync('text');

/** An `observe` that gives, for each path, the status, the body and the values of these headers. */
function headersAt(paths, ...names) {
  return async ({ exchange }) => {
    const seen = [];
    for (const path of paths) {
      const { status, text, headers } = await exchange(path);
      seen.push([status, text, ...names.map((name) => headers[name] ?? null)]);
    }
    return seen;
  };
}

export const responses = [
  {
    row: '`.reply(200, object)`',
    nock: ({ scope }) => scope.get('/a').reply(201, { n: 1 }),
    webmocks: ({ stub }) => stub('GET', '/a').toRespond(201).withJSON({ n: 1 }),
    observe: headersAt(['/a'], 'content-type'),
    gives: [[201, '{"n":1}', 'application/json']],
  },
  {
    row: "`.reply(200, 'text')`, `.reply(200, buffer)`",
    nock: ({ scope }) => scope.get('/a').reply(200, '{"é":1}').get('/b').reply(200, Buffer.from('b')),
    webmocks: ({ stub }) => [
      stub('GET', '/a').toRespond(200).withBody('{"é":1}', null),
      stub('GET', '/b').toRespond(200).withBody(Buffer.from('b'), null),
    ],
    observe: headersAt(['/a', '/b'], 'content-type'),
    gives: [
      [200, '{"é":1}', null],
      [200, 'b', null],
    ],
  },
  {
    row: '`.reply(200)`',
    nock: ({ scope }) => scope.get('/a').reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').toRespond(200).withBody('', null),
    observe: headersAt(['/a'], 'content-type'),
    gives: [[200, '', null]],
  },
  {
    row: '`.reply(200, body, headers)`, `.defaultReplyHeaders(headers)`',
    nock: ({ scope }) =>
      scope
        .defaultReplyHeaders({ 'X-A': 'a' })
        .get('/a')
        .reply(200, { n: 1 }, { 'Content-Type': 'text/x', 'Set-Cookie': ['a=1', 'b=2'] }),
    webmocks: ({ stub }) =>
      stub('GET', '/a')
        .toRespond(200)
        .withJSON({ n: 1 })
        .withHeaders({ 'X-A': 'a', 'Content-Type': 'text/x', 'Set-Cookie': ['a=1', 'b=2'] }),
    observe: headersAt(['/a'], 'x-a', 'content-type', 'set-cookie'),
    gives: [[200, '{"n":1}', 'a', 'text/x', ['a=1', 'b=2']]],
  },
  {
    row: "`.reply(200, zipped, { 'Content-Encoding': 'gzip' })`",
    nock: ({ scope }) => scope.get('/a').reply(200, ZIPPED, { 'Content-Encoding': 'gzip' }),
    webmocks: ({ stub }) =>
      stub('GET', '/a').toRespond(200).withBody(ZIPPED, null).withHeaders({ 'Content-Encoding': 'gzip' }),
    observe: async ({ origin }) => (await fetch(`${origin}/a`)).text(),
    gives: 'text',
  },
  {
    row: '`.reply(200, stream)`',
    nock: ({ scope }) => scope.get('/a').reply(200, Readable.from(['a', 'b'])),
    webmocks: ({ stub }) =>
      stub('GET', '/a')
        .toRespond(200)
        .withStream(() => Readable.from(['a', 'b'])),
    observe: headersAt(['/a'], 'content-type'),
    gives: [[200, 'ab', null]],
    except: { webmocks: [[200, 'ab', 'application/octet-stream']] },
  },
  {
    row: '`.replyWithFile(200, path)`',
    nock: ({ scope }) => scope.get('/a').replyWithFile(200, FILE),
    webmocks: ({ stub }) => stub('GET', '/a').toRespond(200).withBodyFile(FILE),
    observe: async ({ exchange }) => {
      const { text, headers } = await exchange();
      return [text.slice(0, 11), 'content-type' in headers];
    },
    gives: ['scalar Date', false],
    except: { webmocks: ['scalar Date', true] },
  },
  {
    row: '`.reply(callback)`, `.reply(200, callback)`',
    nock: ({ scope, isNock15 }) =>
      scope
        .post('/a?q=1')
        .reply(
          isNock15
            ? async (request) => [201, ['/a' + new URL(request.url).search, await request.json()]]
            : (uri, body) => [201, [uri, body]],
        ),
    webmocks: ({ stub }) =>
      stub('POST', '/a').toRespondWith((request, response) =>
        response.withStatus(201).withJSON([request.requestURI, request.json()]),
      ),
    observe: sending({ path: '/a?q=1', ...json({ n: 1 }) }),
    gives: ['201 ["/a?q=1",{"n":1}]'],
  },
  {
    row: '`.replyContentLength()`, `.replyDate()`',
    nock: ({ scope }) => scope.replyContentLength().replyDate(new Date(0)).get('/a').reply(200, 'ab'),
    webmocks: ({ stub }) =>
      stub('GET', '/a').toRespond(200).withBody('ab').withHeader('Date', new Date(0).toUTCString()),
    observe: headersAt(['/a'], 'content-length', 'date'),
    gives: [[200, 'ab', '2', 'Thu, 01 Jan 1970 00:00:00 GMT']],
  },
  {
    row: '`.replyContentLength()`, `.replyDate()`',
    nock: ({ scope }) => scope.get('/a').reply(200, 'ab'),
    webmocks: ({ stub }) => stub('GET', '/a').toRespond(200).withBody('ab', null),
    observe: async ({ exchange }) => Object.keys((await exchange()).headers).sort(),
    gives: [],
    except: { webmocks: ['connection', 'content-length', 'date'] },
  },
  {
    row: '`.delay(ms)`',
    nock: ({ scope }) => scope.get('/a').delay(5000).reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').toRespond(200).withDelay(5000),
    observe: ({ origin }) =>
      fetch(`${origin}/a`, { signal: AbortSignal.timeout(50) }).then(
        () => 'answered',
        ({ name }) => name,
      ),
    gives: 'TimeoutError',
  },
  {
    row: "`.replyWithError('text')`, or with the code `ECONNRESET`",
    nock: ({ scope }) =>
      scope.get('/a').replyWithError(Object.assign(new Error('text'), { code: 'ECONNRESET' })),
    webmocks: ({ stub }) => stub('GET', '/a').toFail('reset').once(),
    observe: async ({ exchange }) => {
      const { error } = await exchange();
      return [error.code, error.message];
    },
    gives: ['ECONNRESET', 'text'],
    except: { webmocks: ['ECONNRESET', 'read ECONNRESET'] },
  },
  ...[
    ['ECONNREFUSED', 'refused'],
    ['ENOTFOUND', 'dns'],
  ].map(([code, how]) => ({
    row: '`.replyWithError(…)` with the code `ECONNREFUSED` or `ENOTFOUND`',
    nock: ({ scope }) =>
      scope
        .get('/a')
        .twice()
        .replyWithError(Object.assign(new Error(code), { code }))
        .get('/a')
        .reply(200),
    webmocks: ({ webMock, stub, origin }) => [
      webMock.failConnections(origin, how, { times: 2 }),
      stub('GET', '/a'),
    ],
    observe: sending('/a', '/a', '/a'),
    gives: [`error ${code}`, `error ${code}`, '200'],
  })),
];
