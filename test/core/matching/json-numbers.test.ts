import fc from 'fast-check';
import { expect, test } from 'vitest';
import { post } from '../../support/client.js';
import { testMatches } from '../../support/matches.js';
import { webMock } from '../../support/server.js';

const spellings = (last) => [
  `900719925474099${last}.0`,
  `9.00719925474099${last}e15`,
  `900719925474099${last}00E-2`,
];

testMatches(
  [
    [
      'a whole number is exact in any spelling',
      (p) => p.withJSONBody(9007199254740993n),
      spellings(3),
      spellings(2),
    ],
    ['and so is its even neighbour', (p) => p.withJSONBody(9007199254740992n), spellings(2), spellings(3)],
    ['also as a number', (p) => p.withJSONBody(9007199254740992), spellings(2), spellings(3)],
    [
      'a power of ten stands for its digits',
      (p) => p.withJSONBody(10n ** 23n),
      ['1e23', '1.0E+23'],
      ['99999999999999991611392'],
    ],
    [
      'a double is itself, as JavaScript or C writes it',
      (p) => p.withJSONBody(6.02214076e23),
      ['6.02214076e+23', '6.0221407599999999e+23'],
      ['6.02214077e23'],
    ],
    [
      'a fraction is compared as a double',
      (p) => p.withJSONBody(0.1),
      ['0.10000000000000001'],
      ['0.1000000000000001'],
    ],
    [
      'a large number makes no invalid text valid',
      (p) => p.withJSON('$'),
      ['[-12345678901234567890]'],
      [
        '{12345678901234567890:1}',
        '[012345678901234567890]',
        '[1.5.12345678901234567890]',
        '[--12345678901234567890]',
        '[1e22e1]',
      ],
    ],
  ],
  (body) => ({ body }),
);

test('json() gives every number of a body with large ones', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(
        fc.oneof(
          fc.double({ noNaN: true, noDefaultInfinity: true }),
          fc.bigInt({ min: 2n ** 53n, max: 2n ** 70n }),
          fc.string(),
        ),
      ),
      async (values) => {
        const write = (it) => (typeof it === 'string' ? JSON.stringify(it) : (it.toExponential?.() ?? it));
        await post('/', `{"a":1e30,"a":[${values.map(write).join()}],"__proto__":9007199254740993}`);
        const read = Object.values(webMock.history.last.json());
        expect(read).toEqual([values.map((it) => (it === 0 ? 0 : it)), 9007199254740993n]);
      },
    ),
    { seed: 14, numRuns: 100 },
  ));

test('a report quotes a number as it was sent', async () => {
  await post('/', '{"a":1234567890123456.78,"b":[0.12345678901234567891]}');
  const posts = webMock.assert.post('/');
  expect(() => posts.withJSON('a', 1).wasRequested()).toThrow('received 1234567890123456.78');
  expect(() => posts.withJSON('b', 1).wasRequested()).toThrow('received [0.12345678901234567891]');
});

test('a report advises a bigint for a literal that was rounded', async () => {
  await post('/', '9007199254740993');
  expect(() =>
    webMock.assert
      .post('/')
      .withJSONBody(2 ** 53)
      .wasRequested(),
  ).toThrow('give 9007199254740993n');
});
