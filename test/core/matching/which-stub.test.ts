import { describe, expect, test } from 'vitest';
import { statusOf, textOf } from '../../support/client.js';
import { webMock } from '../../support/server.js';

const stub = (path, method = 'GET') => webMock.stubRequest(method, path);

describe.each([
  [
    'a higher priority beats a limited, specific stub',
    () => stub('*', '*').withPriority(1).toRespond(),
    () => stub('/a/b').toRespond().once(),
  ],
  [
    'the default priority beats a negative one',
    () => stub('*').toRespond(),
    () => stub('/a/b').withPriority(-1).toRespond(),
  ],
  [
    'a limited stub beats a more specific one',
    () => stub('*').toRespond().times(2),
    () => stub('/a/b').toRespond(),
  ],
  [
    'a sequence whose last step repeats is not limited',
    () => stub('/a/b').toRespond(),
    () => stub('*').toRespond().once().thenRespond(),
  ],
  [
    'a literal beats a template',
    () => stub('/a/b', '*').toRespond(),
    () => stub('/a/:x').withHeader('host').toRespond(),
  ],
  ['more literal segments win', () => stub('/a/:x').toRespond(), () => stub('/:x/:y').toRespond()],
  ['a template beats a RegExp', () => stub('/*/:y').toRespond(), () => stub(/^\/a\/b$/).toRespond()],
  ['a RegExp beats a template that ends in *', () => stub(/b/).toRespond(), () => stub('/a/*').toRespond()],
  ['a longer start before * wins', () => stub('/a/*').toRespond(), () => stub('/*').toRespond()],
  ["a template that ends in * beats '*'", () => stub('/*', '*').toRespond(), () => stub('*').toRespond()],
  [
    'a template that ends in * beats a predicate',
    () => stub('/*').toRespond(),
    () => webMock.stubRequest(() => true).toRespond(),
  ],
  [
    'a named method beats more conditions',
    () => stub('/a/b').toRespond(),
    () => stub('/a/b', '*').withHeader('host').toRespond(),
  ],
  [
    'more conditions win',
    () => stub('/a/b?q=1').withHeader('host').toRespond(),
    () => stub('/a/b').withHeader('host').toRespond(),
  ],
])('%s', (_rule, winner, loser) => {
  test.each(['first', 'last'])('declared %s', async (place) => {
    if (place === 'last') loser();
    winner().withBody('winner');
    if (place === 'first') loser();
    expect(await textOf('/a/b?q=1')).toBe('winner');
  });
});

test('limited stubs answer oldest first, then the newest unlimited one', async () => {
  stub('/').toRespond().withBody('old');
  stub('/').toRespond().withBody('1').once();
  stub('/').toRespond().withBody('new');
  stub('/').toRespond().withBody('2').times(2);
  const answers = [];
  for (let i = 0; i < 5; i++) answers.push(await textOf('/'));
  expect(answers).toEqual(['1', '2', '2', 'new', 'new']);
});

test('a bare parameter does not hide one with a suffix', async () => {
  stub('/docs/:id:publish').toRespond(202);
  stub('/docs/:id').toRespond(200);
  expect([await statusOf('/docs/7:publish'), await statusOf('/docs/7')]).toEqual([202, 200]);
});

test('a stub that changes after a request is ranked anew', async () => {
  const older = stub('/');
  older.toRespond(201);
  const newer = stub('/').toRespond(202);
  expect(await statusOf()).toBe(202);
  older.withPriority(1);
  expect(await statusOf()).toBe(201);
  older.remove();
  expect(await statusOf()).toBe(202);
  newer.remove();
  expect(await statusOf()).toBe(501);
});

test('of 20 requests at once, exactly one gets the limited response', async () => {
  stub('/').toRespond(503).withDelay(5).once();
  stub('/').toRespond(200);
  const statuses = await Promise.all(Array.from({ length: 20 }, () => statusOf()));
  expect(statuses.filter((status) => status === 503)).toHaveLength(1);
  expect(statuses.filter((status) => status === 200)).toHaveLength(19);
});
