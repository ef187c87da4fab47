import { form, json, NO, OK, sending, toBothOrigins } from './steps.js';

const withHeaders = (headers) => ({ headers });
const isLong = (text) => text.length > 4;

export const requests = [
  {
    row: "`.get('/a')`",
    nock: ({ scope }) => scope.persist().get('/a').reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').withOnlyQueryParams({}),
    observe: sending('/a', '/a?q=1', '/a/', '/A', { method: 'HEAD' }, { method: 'POST' }),
    gives: [OK, NO, NO, NO, NO, NO],
  },
  {
    row: "`.get('/a?q=1')`, `.query({ q: 1 })`",
    nock: ({ scope }) =>
      scope.persist().get('/a?q=1&r=a%20b').reply(200).get('/b').query({ q: 1 }).reply(200),
    webmocks: ({ stub }) => [
      stub('GET', '/a').withOnlyQueryParams({ q: 1, r: 'a b' }),
      stub('GET', '/b').withOnlyQueryParams({ q: 1 }),
    ],
    observe: sending('/a?r=a+b&q=1', '/a?q=1', '/a?q=1&r=a+b&s=1', '/b?q=1', '/b?q=1&r=1', '/b'),
    gives: [OK, NO, NO, OK, NO, NO],
  },
  {
    row: '`.query({ ids: [1, 2], page: { size: 5 } })`',
    nock: ({ scope }) =>
      scope
        .persist()
        .get('/a')
        .query({ ids: [1, 2], page: { size: 5 } })
        .reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').withOnlyQueryParams({ ids: [1, 2], page: { size: 5 } }),
    observe: sending(
      ...['ids=1&ids=2', 'ids[0]=1&ids[1]=2', 'ids[]=1&ids[]=2', 'ids=2&ids=1'].map(
        (ids) => `/a?${ids}&page[size]=5`,
      ),
    ),
    gives: [OK, OK, NO, NO],
    except: { webmocks: [OK, OK, OK, NO] },
  },
  {
    row: '`.query(true)`',
    nock: ({ scope }) => scope.persist().get('/a').query(true).reply(200),
    webmocks: ({ stub }) => stub('GET', '/a'),
    observe: sending('/a', '/a?q=1', '/b?q=1'),
    gives: [OK, OK, NO],
  },
  {
    row: '`.query((query) => …)`',
    nock: ({ scope }) =>
      scope
        .persist()
        .get('/a')
        .query((query) => query.n > 1)
        .reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').matching((request) => request.query.get('n') > 1),
    observe: sending('/a?n=2', '/a?n=1', '/a'),
    gives: [OK, NO, NO],
  },
  {
    row: '`.get(/regexp/)`',
    nock: ({ scope }) =>
      scope
        .persist()
        .get(/^\/a\?q=\d$|^\/b$/)
        .reply(200),
    webmocks: ({ stub, origin }) =>
      stub('GET', `${origin}/*`).matching((request) => /^\/a\?q=\d$|^\/b$/.test(request.requestURI)),
    observe: sending('/a?q=1', '/a', '/b', '/b?q=1'),
    gives: [OK, NO, OK, NO],
  },
  {
    row: '`.get((uri) => …)`',
    nock: ({ scope }) => scope.persist().get(isLong).reply(200),
    webmocks: ({ stub, origin }) =>
      stub('GET', `${origin}/*`).matching((request) => isLong(request.requestURI)),
    observe: sending('/a?q=1', '/long', '/a'),
    gives: [OK, OK, NO],
  },
  {
    row: '`.get(/regexp/).query(…)`',
    nock: ({ scope }) => scope.persist().get(/^\/a$/).query({ q: 1 }).reply(200),
    webmocks: ({ stub, origin }) =>
      stub('GET', `${origin}/*`)
        .matching((request) => /^\/a$/.test(request.path))
        .withOnlyQueryParams({ q: 1 }),
    observe: sending('/a?q=1', '/a', '/ab?q=1'),
    gives: [OK, NO, NO],
  },
  {
    row: "`.get('/u/a%40b')`",
    nock: ({ scope }) => scope.persist().get('/u/a%40b').reply(200),
    webmocks: ({ stub }) => stub('GET', '/u/a%40b').matching((request) => request.path === '/u/a%40b'),
    observe: sending('/u/a%40b', '/u/a@b'),
    gives: [OK, NO],
  },
  {
    row: "`.get('/u/a%40b')`",
    nock: ({ scope }) => scope.persist().get('/u/a%40b').reply(200),
    webmocks: ({ stub }) => stub('GET', '/u/a%40b'),
    observe: sending('/u/a@b'),
    gives: [NO],
    except: { webmocks: [OK] },
  },
  {
    row: "`.get('/a/:b/*')`",
    nock: ({ scope }) => scope.persist().get('/a/:b/*').reply(200),
    webmocks: ({ stub }) => stub('GET', '/a/%3Ab/%2A'),
    observe: sending('/a/:b/*', '/a/1/*', '/a/:b/c'),
    gives: [OK, NO, NO],
  },
  {
    row: "`.intercept('/a', 'PURGE')`",
    nock: ({ scope }) => scope.persist().intercept('/a', 'PURGE').reply(200),
    webmocks: ({ stub }) => stub('PURGE', '/a'),
    observe: sending({ method: 'PURGE' }, '/a'),
    gives: [OK, NO],
  },
  {
    row: "`.post('/a', object)`, for JSON",
    nock: ({ scope }) => scope.persist().post('/a', { n: 1, s: /^A/ }).reply(200),
    webmocks: ({ stub }) => stub('POST', '/a').withJSONBody({ n: 1, s: /^A/ }),
    observe: sending(
      json({ s: 'A1', n: 1 }),
      json({ s: 'A1', n: '1' }),
      json({ s: 'B', n: 1 }),
      json({ s: 'A', n: 1, more: 1 }),
    ),
    gives: [OK, NO, NO, NO],
  },
  {
    row: "`.post('/a', { 'a.b': 1, n: /1/ })`",
    nock: ({ scope }) => scope.persist().post('/a', { 'a.b': 1, n: /1/ }).reply(200),
    webmocks: ({ stub }) => stub('POST', '/a').withJSONBody({ a: { b: 1 }, n: (n) => /1/.test(n) }),
    observe: sending(json({ a: { b: 1 }, n: 1 }), json({ a: { b: 1 }, n: 2 })),
    gives: [OK, NO],
  },
  {
    row: "`.post('/a', object)`, for a form",
    nock: ({ scope }) => scope.persist().post('/a', { n: 1, s: /^A/ }).reply(200),
    webmocks: ({ stub }) =>
      stub('POST', '/a')
        .withOnlyFormData({ n: 1, s: /^A/ })
        .withHeader('Content-Type', /urlencoded/),
    observe: sending(form('s=A1&n=1'), form('s=B&n=1'), form('s=A&n=1&more=1'), json({ s: 'A', n: 1 })),
    gives: [OK, NO, NO, OK],
    except: { webmocks: [OK, NO, NO, NO] },
  },
  {
    row: "`.post('/a', 'text')`, or a `RegExp` or `Buffer`",
    nock: ({ scope }) =>
      scope
        .persist()
        .post('/a', 'ab')
        .reply(200)
        .post('/a', /^x/)
        .reply(200)
        .post('/a', Buffer.of(255))
        .reply(200),
    webmocks: ({ stub }) => ['ab', /^x/, Buffer.of(255)].map((body) => stub('POST', '/a').withBody(body)),
    observe: sending(...['ab', 'xy', Buffer.of(255), 'abc', 'a\nb'].map((body) => ({ body }))),
    gives: [OK, OK, OK, NO, OK],
    except: { webmocks: [OK, OK, OK, NO, NO] },
  },
  {
    row: "`.post('/a', (body) => …)`",
    nock: ({ scope }) =>
      scope
        .persist()
        .post('/a', (body) => body.n)
        .reply(200)
        .post('/b', isLong)
        .reply(200),
    webmocks: ({ stub }) => [
      stub('POST', '/a').withJSONBody((body) => Boolean(body.n)),
      stub('POST', '/b').withBody(isLong),
    ],
    observe: sending(
      json({ n: 1 }),
      json({ n: 0 }),
      { body: 'text' },
      { path: '/b', body: 'longer' },
      { path: '/b', body: 'ab' },
    ),
    gives: [OK, NO, NO, OK, NO],
  },
  {
    row: '`.matchHeader(name, value)`, `reqheaders`',
    nock: ({ nock, origin }) =>
      nock(origin, { reqheaders: { 'X-A': /^a/ } })
        .persist()
        .get('/a')
        .matchHeader('X-B', 'b')
        .reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').withHeaders({ 'X-A': /^a/ }).withHeader('X-B', 'b'),
    observe: sending(
      ...[{ 'x-a': 'a1', 'x-b': 'b' }, { 'x-a': 'a1', 'x-b': 'B' }, { 'x-b': 'b' }].map(withHeaders),
    ),
    gives: [OK, NO, NO],
  },
  {
    row: '`.matchHeader(name, (value) => …)`',
    nock: ({ scope }) =>
      scope
        .persist()
        .get('/a')
        .matchHeader('X-A', (value) => value !== 'bad')
        .reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').matching((request) => request.headers.get('X-A') !== 'bad'),
    observe: sending(withHeaders({ 'x-a': 'good' }), withHeaders({ 'x-a': 'bad' }), '/a'),
    gives: [OK, NO, OK],
  },
  {
    row: '`.matchHeader(name, (value) => …)`',
    nock: ({ scope }) =>
      scope
        .get('/a')
        .matchHeader('X-A', (value) => value === null)
        .reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').matching((request) => request.headers.get('X-A') === null),
    observe: sending('/a'),
    gives: [OK],
    except: { nock: [NO] },
  },
  {
    row: "The value `'*'`",
    nock: ({ scope }) =>
      scope.persist().get('/a').query({ fields: '*' }).matchHeader('If-Match', '*').reply(200),
    webmocks: ({ stub }) =>
      stub('GET', '/a').withOnlyQueryParams({ fields: /^\*$/ }).withHeader('If-Match', /^\*$/),
    observe: sending(
      { path: '/a?fields=*', headers: { 'if-match': '*' } },
      { path: '/a?fields=id', headers: { 'if-match': '*' } },
      { path: '/a?fields=*', headers: { 'if-match': '"1"' } },
    ),
    gives: [OK, NO, NO],
  },
  {
    row: '`badheaders`',
    nock: ({ nock, origin }) =>
      nock(origin, { badheaders: ['cookie'] })
        .persist()
        .get('/a')
        .reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').withoutHeader('cookie'),
    observe: sending('/a', withHeaders({ cookie: 'a=1' })),
    gives: [OK, NO],
  },
  {
    row: '`.basicAuth({ user, pass })`',
    nock: ({ scope }) => scope.persist().get('/a').basicAuth({ user: 'u', pass: 'p' }).reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').withBasicAuth('u', 'p'),
    observe: sending(
      ...['u:p', 'u:q'].map((pair) => withHeaders({ authorization: `Basic ${btoa(pair)}` })),
      '/a',
    ),
    gives: [OK, NO, NO],
  },
  {
    row: '`.filteringPath(…)`, `.filteringRequestBody(…)`',
    nock: ({ scope }) =>
      scope
        .persist()
        .filteringPath(/\d+/, 'N')
        .filteringRequestBody(/at=\d+/, 'at=T')
        .post('/a/N', 'at=T')
        .reply(200),
    webmocks: ({ stub }) => stub('POST', /^\/a\/\d+$/).withBody(/^at=\d+$/),
    observe: sending(
      { path: '/a/7', body: 'at=12' },
      { path: '/a/x', body: 'at=12' },
      { path: '/a/7', body: 'at=x' },
    ),
    gives: [OK, NO, NO],
  },
  {
    row: '`.get(/regexp/)`',
    nock: ({ nock, scope, otherOrigin }) => [
      scope.persist().get(/^\/$/).reply(200),
      nock(otherOrigin).get('/b').reply(200),
    ],
    webmocks: ({ webMock, stub, origin, otherOrigin }) => [
      webMock.intercept(otherOrigin),
      stub('GET', `${origin}/*`).matching((request) => /^\/$/.test(request.requestURI)),
    ],
    observe: toBothOrigins('/'),
    gives: [OK, NO],
  },
  {
    row: "`.get('/u/a%40b')`",
    nock: ({ scope }) => scope.get('/u/a@b').reply(200),
    webmocks: ({ stub }) => stub('GET', '/u/a@b'),
    observe: sending('/u/a%40b'),
    gives: [NO],
    except: { webmocks: [OK] },
  },
  {
    row: '`.query({ ids: [1, 2], page: { size: 5 } })`',
    nock: ({ scope }) =>
      scope
        .get('/a')
        .query({ ids: [1] })
        .reply(200)
        .get('/b')
        .query({ p: null })
        .reply(200),
    webmocks: ({ stub }) => [
      stub('GET', '/a').withOnlyQueryParams({ ids: [1] }),
      stub('GET', '/b').withOnlyQueryParams({ p: '' }),
    ],
    observe: sending('/a?ids=1', '/b?p='),
    gives: [NO, OK],
    except: { webmocks: [OK, OK] },
  },
  {
    row: "`.post('/a', object)`, for JSON",
    nock: ({ scope }) => scope.persist().post('/a', { n: 1, gone: undefined }).reply(200),
    webmocks: ({ stub }) => stub('POST', '/a').withJSONBody({ n: 1 }),
    observe: sending(json({ n: 1 }), form('{"n":1}')),
    gives: [OK, NO],
    except: { webmocks: [OK, OK] },
  },
  {
    row: "`.post('/a', object)`, for a form",
    nock: ({ scope }) => scope.persist().post('/a', { n: '1' }).reply(200),
    webmocks: ({ stub }) =>
      stub('POST', '/a')
        .withOnlyFormData({ n: '1' })
        .withHeader('Content-Type', /urlencoded/),
    observe: sending(form('n=1'), { headers: { 'content-type': 'text/plain' }, body: 'n=1' }),
    gives: [OK, NO],
  },
  {
    row: '`.matchHeader(name, value)`, `reqheaders`',
    nock: ({ scope }) =>
      scope.get('/a').matchHeader('X-A', 'a').reply(200).get('/b').matchHeader('X-A', /.*/).reply(200),
    webmocks: ({ stub }) => [
      stub('GET', '/a').withHeader('X-A', 'a'),
      stub('GET', '/b').withHeader('X-A', /.*/),
    ],
    observe: sending(withHeaders({ 'x-a': ['a', 'b'] }), '/b'),
    gives: [NO, OK],
    except: { webmocks: [OK, NO] },
  },
];
