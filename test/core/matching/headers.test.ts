import { expect } from 'vitest';
import { z } from 'zod';
import { testMatches, testRefusals } from '../../support/matches.js';

const basic = (text, encoding = 'utf8') => ({
  authorization: `Basic ${Buffer.from(text, encoding).toString('base64')}`,
});

testMatches(
  [
    [
      'a name ignores case, and a value does not',
      (p) => p.withHeader('X-Api-Key', 'k'),
      [{ 'x-api-key': 'k' }],
      [{ 'x-api-key': 'K' }, {}],
    ],
    [
      'one of two lines matches',
      (p) => p.withHeader('X-Tag', 'b'),
      [{ 'x-tag': ['a', 'b'] }],
      [{ 'x-tag': 'a, b' }],
    ],
    [
      'all lines joined match',
      (p) => p.withHeader('X-Tag', 'a, b'),
      [{ 'x-tag': ['a', 'b'] }],
      [{ 'x-tag': ['b', 'a'] }],
    ],
    [
      'a line that Node would drop matches',
      (p) => p.withHeader('etag', '2'),
      [{ etag: ['1', '2'] }],
      [{ etag: '1' }],
    ],
    ['no value tests presence', (p) => p.withHeader('x-a'), [{ 'x-a': '' }], [{ 'x-b': '1' }]],
    ["'*' tests presence", (p) => p.withHeader('x-a', '*'), [{ 'x-a': 'v' }], [{}]],
    [
      'a number equals its exact text',
      (p) => p.withHeader('x-n', 7),
      [{ 'x-n': '7' }],
      [{ 'x-n': '07' }, { 'x-n': '7.0' }],
    ],
    ['a bigint equals its text', (p) => p.withHeader('x-n', 7n), [{ 'x-n': '7' }], [{ 'x-n': '7n' }]],
    [
      'a boolean equals its text',
      (p) => p.withHeader('x-n', false),
      [{ 'x-n': 'false' }],
      [{ 'x-n': 'False' }, {}],
    ],
    [
      'a RegExp searches',
      (p) => p.withHeader('accept', /json/),
      [{ accept: 'application/json' }],
      [{ accept: 'text/xml' }],
    ],
    [
      'a predicate gets the text',
      (p) => p.withHeader('x-n', (n) => n.length === 2),
      [{ 'x-n': '12' }],
      [{ 'x-n': '1' }, {}],
    ],
    [
      'an asymmetric matcher works',
      (p) => p.withHeader('x-n', expect.stringContaining('b')),
      [{ 'x-n': 'abc' }],
      [{ 'x-n': 'c' }],
    ],
    ['a schema works', (p) => p.withHeader('x-n', z.string().min(2)), [{ 'x-n': 'ab' }], [{ 'x-n': 'a' }]],
    [
      'Latin-1 and UTF-8 are both read',
      (p) => p.withHeader('x-n', 'é'),
      [{ 'x-n': 'é' }, { 'x-n': 'Ã©' }],
      [{ 'x-n': 'e' }],
    ],
    [
      'withHeaders takes an object',
      (p) => p.withHeaders({ a: '1', b: /2/ }),
      [{ a: '1', b: '2' }],
      [{ a: '1' }],
    ],
    ['withHeaders takes Headers', (p) => p.withHeaders(new Headers({ a: '1' })), [{ a: '1' }], [{ a: '2' }]],
    [
      'withHeaders takes pairs',
      (p) =>
        p.withHeaders([
          ['a', '1'],
          ['a', '2'],
        ]),
      [{ a: ['2', '1'] }],
      [{ a: '2' }],
    ],
    ['withoutHeader tests absence', (p) => p.withoutHeader('X-A'), [{}], [{ 'x-a': '' }]],
    ['constructor is an ordinary name', (p) => p.withHeader('constructor'), [{ constructor: 'x' }], [{}]],
    [
      'a cookie may hold =',
      (p) => p.withCookie('t', 'a=b'),
      [{ cookie: 'x=1; t=a=b' }],
      [{ cookie: 't=a' }, { cookie: 'T=a=b' }],
    ],
    [
      'a cookie may be quoted or encoded',
      (p) => p.withCookie('t', 'a b'),
      [{ cookie: 't=a%20b' }, { cookie: 't="a b"' }],
      [{ cookie: 't=a+b' }],
    ],
    [
      'a cookie can be present',
      (p) => p.withCookie('__proto__'),
      [{ cookie: '__proto__=' }],
      [{ cookie: 'a=__proto__' }, {}],
    ],
    [
      'Basic credentials may hold a colon, in either encoding',
      (p) => p.withBasicAuth('é', 'p:w'),
      [basic('é:p:w'), basic('é:p:w', 'latin1')],
      [basic('é:p'), basic('e:p:w'), basic('nocolon'), { authorization: 'Bearer x' }, {}],
    ],
    ['Basic credentials take matchers', (p) => p.withBasicAuth(/^a/, '*'), [basic('ab:')], [basic('b:x')]],
    [
      'a Bearer scheme ignores case',
      (p) => p.withBearerToken('abc'),
      [{ authorization: 'bearer abc' }],
      [{ authorization: 'Bearer ABC' }, { authorization: 'abc' }],
    ],
    [
      'any Bearer token',
      (p) => p.withBearerToken(),
      [{ authorization: `Bearer ${'x'.repeat(40_000)}` }],
      [{ authorization: 'Bearer ' }, basic('a:b')],
    ],
  ],
  (headers) => ({ headers }),
);

testRefusals([
  ['an explicit undefined', (p) => p.withHeader('a', undefined), /but it is undefined/],
  ['an undefined in withHeaders', (p) => p.withHeaders({ a: undefined }), /but it is undefined/],
  ['null', (p) => p.withHeader('a', null), /but it is null/],
  ['NaN', (p) => p.withHeader('a', NaN), /finite/],
  ['a name with a colon', (p) => p.withHeader('a: b'), /header name/],
  ['a line break', (p) => p.withHeader('a', 'b\n'), /line break/],
  ['a value for withoutHeader', (p) => p.withoutHeader('a', 'b'), /does not take/],
  ['an undefined token', (p) => p.withBearerToken(undefined), /undefined/],
  ['a token with its scheme', (p) => p.withBearerToken('Bearer a'), /token alone/],
  ['a missing password', (p) => p.withBasicAuth('a'), /password/],
  ['a cookie as one text', (p) => p.withCookie('a=b'), /apart/],
  ['an undefined cookie', (p) => p.withCookie('a', undefined), /undefined/],
]);
