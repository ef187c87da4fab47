import { expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { matches } from '../../support/matches.js';
import { webMock } from '../../support/server.js';

test.each([
  '/users/:id(\\d+)',
  '/users/:id([0-9]+)/x',
  '/users/:id(\\d+)?',
  '/:lang(en|fr)/a',
  '/users/:id{[0-9]+}',
  '/files/:path+',
  '/users/{id:\\d+}',
  '/users/{id:int}',
  '/v1/{name=users/*}',
])('%s throws when declared', (path) => {
  expect(() => webMock.assert.get(path)).toThrow(/has a (?:repeated )?parameter/);
  expect(() => webMock.stubRequest('GET', path)).toThrow(/has a (?:repeated )?parameter/);
});

test.each([
  ['/users/[id]', '/users/7'],
  ['/users/$userId', '/users/7'],
  ['/users/%s', '/users/7'],
  ['/files/[...slug]', '/files/a/b'],
  ['/users/<int:id>/x', '/users/7/x'],
  ['/users/(\\d+)', '/users/7'],
  ['/users(/:id)', '/users/7'],
  ['/Products(:id)', '/Products(7)'],
  ['/:name.:ext', '/a.txt'],
  ['/range/:from-:to', '/range/1-2'],
])('%s is undecided for %s', async (pattern, path) => {
  webMock.stubRequest('GET', pattern);
  expect((await send({ path })).text).toContain('is literal text in a path');
  expect(() => webMock.assert.get(pattern).wasNotRequested()).toThrow(/cannot be known[^]*is literal text/);
  webMock.assert.post(pattern).wasNotRequested();
  webMock.assert.get(pattern).withHeader('x-not-sent').wasNotRequested();
});

test.each([
  ['/Products(1)', '/Products(1)', '/Products(2)'],
  ["/:set('a')/$count", "/Users('a')/$count", "/Users('b')/$count"],
  ['/:set(1)', '/Users(1)', '/Users(2)'],
  ['/docs/:id:publish', '/docs/7:publish', '/docs/7'],
  ['/app/[id]/page.js', '/app/%5Bid%5D/page.js', '/app/7/other.js'],
  ['/people/(id:abc)', '/people/(id:abc)', '/people/(id:x)'],
])('%s stays literal', async (pattern, hit, miss) => {
  expect(await matches((p) => p, { path: hit }, pattern)).toBe(true);
  expect(await matches((p) => p, { path: miss }, pattern)).toBe(false);
});

test.each([
  ['POST /x', /a method in it/],
  ['localhost:3000/x', /a host but no scheme/],
  ['^/u/7$', /Give it as a RegExp/],
])('%s is no path', (path, message) => expect(() => webMock.assert.post(path)).toThrow(message));

test("msw's * for any prefix is one segment, and undecided for others", async () => {
  expect(await matches((p) => p, { path: '/v1/a' }, '*/a')).toBe(true);
  for (const path of ['/a', '/api/v1/a']) {
    webMock.reset();
    await send({ path });
    expect(() => webMock.assert.get('*/a').wasNotRequested()).toThrow('as in msw');
    webMock.assert.get('/*/a').wasNotRequested();
  }
});
