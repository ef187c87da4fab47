import { testMatches, testRefusals } from '../../support/matches.js';

testMatches(
  [
    [
      'a space may be + or %20',
      (p) => p.withQueryParam('q', 'a b'),
      ['q=a+b', 'q=a%20b'],
      ['q=a%2Bb', 'Q=a+b'],
    ],
    [
      'two conditions need both values',
      (p) => p.withQueryParam('tag', 'a').withQueryParam('tag', 'b'),
      ['tag=a&tag=b'],
      ['tag=b'],
    ],
    [
      'an array is exactly these values',
      (p) => p.withQueryParam('t', ['a', /b/]),
      ['t=a&x&t=b'],
      ['t=b&t=a', 't=a', 't=a&t=b&t=c'],
    ],
    [
      'brackets may be encoded',
      (p) => p.withQueryParam('page[size]', 5),
      ['page%5Bsize%5D=5', 'page[size]=5'],
      ['page[size]=50'],
    ],
    [
      'a bare name is present',
      (p) => p.withQueryParam('debug'),
      ['debug', 'debug=1'],
      ['debugger', 'x=debug'],
    ],
    [
      'a bare name has the empty value',
      (p) => p.withQueryParam('debug', ''),
      ['debug', 'debug='],
      ['debug=1', ''],
    ],
    ['a stray % is a character', (p) => p.withQueryParam('q', '100%'), ['q=100%', 'q=100%25'], ['q=100']],
    ['a value may hold = and ?', (p) => p.withQueryParam('q', 'a=b?c'), ['q=a=b?c'], ['q=a']],
    ['__proto__ is an ordinary name', (p) => p.withQueryParam('__proto__', 'x'), ['__proto__=x'], ['a=x']],
    ['withQueryParams allows others', (p) => p.withQueryParams({ a: 1, b: true }), ['b=true&a=1&c'], ['a=1']],
    [
      'withQueryParams takes URLSearchParams',
      (p) => p.withQueryParams(new URLSearchParams('a=1')),
      ['a=1'],
      ['a=2'],
    ],
    ['withoutQueryParam tests absence', (p) => p.withoutQueryParam('a'), ['', 'b=a'], ['a']],
  ],
  (query) => ({ path: `/?${query}` }),
);

testRefusals([
  ['an explicit undefined', (p) => p.withQueryParam('a', undefined), /undefined/],
  ['an undefined in an array', (p) => p.withQueryParam('a', ['x', undefined]), /at \[1\].*undefined/],
  ['a nested Date', (p) => p.withQueryParams({ page: { after: new Date() } }), /must be a string/],
  ['a query as text', (p) => p.withQueryParams('a=1'), /object or a list/],
]);
