import { requireFunction } from '../../platform/arguments.js';
import { viewOf } from '../../request/request-view.js';
import { ask } from '../compare-value.js';
import { type Condition, HOLDS } from '../condition.js';
import type { Expected } from '../expected.js';

export function matching(predicate: unknown): Condition {
  const test = requireFunction('matching: the predicate', predicate) as (request: unknown) => unknown;
  const expected: Expected = { type: 'predicate', test };
  return {
    kind: 'request',
    subject: '',
    expected,
    readsBody: true,
    hasPredicate: true,
    check: (request, mode, params) =>
      mode !== 'decide' || ask(test, viewOf(request, params))
        ? HOLDS
        : [{ at: '', expected, cause: 'it returned false' }],
  };
}
