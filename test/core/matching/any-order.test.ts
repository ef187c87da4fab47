import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { anyOrder } from 'webmocks';
import { matches, testMatches, testRefusals } from '../../support/matches.js';

describe('anyOrder', () => {
  const ids = Array.from({ length: 10_000 }, (_, id) => id);
  testMatches(
    [
      [
        'counts each item once',
        (p) => p.withJSONBody(anyOrder([1, 1, '1', null])),
        [[null, 1, '1', 1]],
        [[1, '1', '1', null], [1, '1', null], [1, 1, 1, '1', null], {}],
      ],
      [
        'stands at any depth',
        (p) => p.withJSON('a', { b: anyOrder([anyOrder([1, 2]), [3, 4]]) }),
        [
          {
            a: {
              b: [
                [3, 4],
                [2, 1],
              ],
            },
          },
        ],
        [
          {
            a: {
              b: [
                [4, 3],
                [2, 1],
              ],
            },
          },
        ],
      ],
      [
        'moves an item that another needs',
        (p) => p.withJSONIncluding(anyOrder([{ a: 1 }, { b: 1 }])),
        [
          [
            { a: 1, b: 1 },
            { a: 1, c: 1 },
          ],
        ],
        [[{ a: 1, b: 1 }, { c: 1 }]],
      ],
      [
        "works inside a runner's matcher",
        (p) => p.withJSONBody(expect.objectContaining({ a: anyOrder([1, 2]) })),
        [{ a: [2, 1] }],
        [{ a: [2, 2] }],
      ],
      [
        'takes 10,000 items',
        (p) => p.withJSONIncluding(anyOrder(ids.map((id) => ({ id })))),
        [ids.map((id) => ({ id, x: 1 })).reverse()],
        [ids.map((id) => ({ id: id + 1 }))],
      ],
      [
        'takes 10,000 equal items',
        (p) => p.withJSONBody(anyOrder(ids.map(() => 1))),
        [ids.map(() => 1)],
        [ids.map((id) => Math.sign(id))],
      ],
    ],
    (value) => ({ body: JSON.stringify(value) }),
  );

  test('throws without an array', () => expect(() => anyOrder(1, 2)).toThrow('in [ ]'));

  test('finds an assignment whenever one exists', () => {
    const exists = ([first, ...rest], values) =>
      !first || values.some((value, i) => first.includes(value) && exists(rest, values.toSpliced(i, 1)));
    const pairs = fc.array(
      fc.tuple(fc.subarray([0, 1, 2, 3, 4], { minLength: 1, maxLength: 3 }), fc.nat(4)),
      { maxLength: 6 },
    );
    return fc.assert(
      fc.asyncProperty(pairs, async (list) => {
        const [sets, values] = [list.map(([set]) => set), list.map(([, value]) => value)];
        const items = sets.map((set) => (set.length === 1 ? set[0] : (value) => set.includes(value)));
        expect(await matches((p) => p.withJSONBody(anyOrder(items)), { body: JSON.stringify(values) })).toBe(
          exists(sets, values),
        );
      }),
      { seed: 11, numRuns: 400 },
    );
  });
});

testRefusals([['anyOrder for a header', (p) => p.withHeader('a', anyOrder(['b'])), /must be a string/]]);
