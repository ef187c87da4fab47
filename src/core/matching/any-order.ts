import { refuseExtra, wrongArgument } from '../../platform/arguments.js';
import { ANY_ORDER, expectJSON } from './expected.js';
import { compareJSON } from './json/compare-json.js';
import type { AnyOrder, JSONMatch } from './values.js';

/**
 * In the place of an array: the same items, in any order. Items may be matchers, and each is used once.
 * @example .withJSONIncluding({ tags: anyOrder(['new', /^sale/]) })
 */
export function anyOrder(items: readonly JSONMatch[], ...none: []): AnyOrder {
  if (!Array.isArray(items))
    throw wrongArgument('anyOrder: the argument', 'an array', items, 'Put the items in [ ].');
  refuseExtra('anyOrder', none);
  const value = {
    [ANY_ORDER]: Array.from(items as unknown[]),
    // These members let the value also work inside `expect.objectContaining` and the like.
    $$typeof: Symbol.for('jest.asymmetricMatcher'),
    asymmetricMatch: (other: unknown): boolean =>
      compareJSON(expectJSON('anyOrder: the value', value), other, '', 'exact', 'decide').length === 0,
    toString: () => 'anyOrder',
    toAsymmetricMatcher: () => `anyOrder(${items.length} items)`,
  };
  return Object.freeze(value);
}
