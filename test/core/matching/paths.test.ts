import { describe, expect, test } from 'vitest';
import { get, send } from '../../support/client.js';
import { matches } from '../../support/matches.js';
import { webMock } from '../../support/server.js';

const same = (pattern) => pattern;

describe('a method', () => {
  test.each([
    ['GET', 'GET', 'POST'],
    ['post', 'POST', 'PUT'],
    ['PropFind', 'PROPFIND', 'GET'],
  ])('%s matches %s and not %s', async (method, hit, miss) => {
    expect(await matches(same, { method: hit }, '/', method)).toBe(true);
    expect(await matches(same, { method: miss }, '/', method)).toBe(false);
  });

  test("'*' matches any method", async () => {
    for (const method of ['GET', 'DELETE', 'OPTIONS'])
      expect(await matches(same, { method }, '/', '*')).toBe(true);
  });

  test.each(['FETCH', '', 'GET ', undefined, 7])('%j throws when declared', (method) => {
    expect(() => webMock.stubRequest(method, '/')).toThrow(/method must be an HTTP method/);
  });

  test('a path in its place is named as such', () => {
    expect(() => webMock.stubRequest('/users')).toThrow(/method comes first/);
  });
});

describe('a path', () => {
  test.each([
    [
      '/users/7',
      ['/users/7', '/users/7?x=1', '/users/%37'],
      ['/users/7/', '/Users/7', '/users//7', '/users/70', '//users/7'],
    ],
    ['users/7', ['/users/7'], ['/a/users/7']],
    ['', ['/'], ['/a']],
    ['//a/b', ['//a/b'], ['/b', '/a/b']],
    [
      '/café menu',
      ['/caf%C3%A9%20menu', '/caf%c3%a9%20menu'],
      ['/cafe%20menu', '/caf%C3%A9+menu', '/caf%E9%20menu'],
    ],
    ['/caf%c3%a9%20menu', ['/caf%C3%A9%20menu'], ['/caf%25C3%25A9%2520menu']],
    ['/p/a%2Fb', ['/p/a%2Fb', '/p/a%2fb'], ['/p/a/b', '/p/a%252Fb']],
    ['/p/a/b', ['/p/a/b'], ['/p/a%2Fb']],
    ['/v1/docs:batchGet', ['/v1/docs:batchGet', '/v1/docs%3AbatchGet'], ['/v1/docs:commit']],
    [
      "/Orders('7')/$count!",
      ["/Orders('7')/$count!", '/Orders(%277%27)/%24count!'],
      ["/Orders('8')/$count!"],
    ],
    ['/dial/+44', ['/dial/+44', '/dial/%2B44'], ['/dial/%2044']],
    ['/s/%E9', ['/s/%E9?q=100%'], ['/s/%E8']],
    ['/100%', ['/100%', '/100%25'], ['/100']],
    ['/%2A/%7Bid%7D/%3Aid', ['/*/{id}/:id'], ['/a/{id}/:id', '/*/{id}/7']],
    [
      '/users/:id',
      ['/users/7', '/users/a%2Fb'],
      ['/users/', '/users', '/users/7/', '/users/7/orders', '/Users/7'],
    ],
    ['/docs/:id:publish', ['/docs/7:publish'], ['/docs/7', '/docs/:publish', '/docs/7:delete']],
    ['/files/:name.json', ['/files/a.b.json'], ['/files/a.xml']],
    ['/users/*/orders', ['/users/7/orders'], ['/users/orders', '/users//orders', '/users/7/8/orders']],
    ['/files/*', ['/files/a', '/files/a/b/', '/files/'], ['/files', '/filesx/a']],
    ['/search?q=a b&n=*', ['/search?n=*&q=a+b&more'], ['/search', '/search?q=a+b&n=1']],
    [/^\/items\/\d+$/, ['/items/7?x=1'], ['/items/x']],
    [/^\/é$/, ['/%C3%A9'], ['/e']],
    [/^\/a%20b$/, ['/a%20b'], ['/ab']],
  ])('%s matches %j and not %j', async (pattern, hits, misses) => {
    for (const path of hits) expect(await matches(same, { path }, pattern), path).toBe(true);
    for (const path of misses) expect(await matches(same, { path }, pattern), path).toBe(false);
  });

  test.each([
    ['/p/:id', '/p/a%2Fb', { id: 'a/b' }],
    ['/p/:a/:b:go', '/p/%C3%A9/1+2:go', { a: 'é', b: '1+2' }],
    ['/p/:id', '/p/%E9%', { id: '%E9%' }],
    ['/u/*/f/*', '/u/7/f/a/b%20c', { '*': 'a/b c' }],
    [/^\/(?<kind>\w+)\/(?<id>[^/]+)(?<none>x)?$/, '/a/b%20c', { kind: 'a', id: 'b c' }],
    ['/p', '/p', {}],
  ])('%s finds in %s the parameters %j', async (pattern, path, params) => {
    webMock.stubRequest('GET', pattern);
    await send({ path });
    expect(webMock.history.last.params).toEqual(params);
  });

  test('an assertion gets the parameters of its own pattern', async () => {
    webMock.stubRequest('GET', '/users/:id');
    await get('/users/7');
    const chain = webMock.assert.get('/:kind/:number').matching(({ params }) => params.number === '7');
    expect(chain.wasRequested().params).toEqual({ kind: 'users', number: '7' });
    expect(webMock.history.last.params).toEqual({ id: '7' });
  });

  test.each([/items/g, /\/items/y])('%s keeps no state between requests', async (pattern) => {
    webMock.stubRequest('GET', pattern).withHeader('x-a', pattern);
    for (let i = 0; i < 3; i++)
      expect((await send({ path: '/items', headers: { 'x-a': '/items' } })).status).toBe(200);
    expect(pattern.lastIndex).toBe(0);
  });

  test('a URL of this server stands for its path and query', async () => {
    for (const url of [webMock.urlFor('a b', { q: 'x&y' }), new URL(webMock.urlFor('a b?q=x%26y'))]) {
      expect(await matches(same, { path: '/a%20b?q=x%26y' }, url)).toBe(true);
      expect(await matches(same, { path: '/a%20b?q=x' }, url)).toBe(false);
    }
  });

  test.each([
    ['/files/*.png', /whole segment/],
    ['/files/**', /whole segment/],
    ['/users/{id}', /Write :id/],
    ['/a#b', /fragment/],
    ['/a/:id?', /optional parameter/],
    ['/:id/:id', /two parameters/],
    ['http://127.0.0.1:1/a', /intercept\('http:\/\/127.0.0.1:1'\)/],
    [undefined, /Pass '\*'/],
    [() => true, /matching/],
  ])('%s throws when declared', (path, message) => {
    expect(() => webMock.stubRequest('GET', path)).toThrow(message);
    expect(() => webMock.assert.get(path)).toThrow(message);
    expect(webMock.stubRegistry).toEqual([]);
  });

  test('a third argument throws, because it would be a check that is dropped', () => {
    expect(() => webMock.assert.post('/a', { body: 'x' })).toThrow(/does not take the argument/);
  });
});
