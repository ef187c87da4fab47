import { requireFunction } from '../../../platform/arguments.js';
import { undecided } from '../../../http/request/request-record.js';
import { viewOf } from '../../../http/request/request-view.js';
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
    check(request, mode, params) {
      if (mode !== 'decide') return HOLDS;
      request.consulted = undefined;
      if (ask(test, viewOf(request, params))) return HOLDS;
      const cause = request.consulted as string | undefined;
      return [
        { at: '', expected, ...(cause === undefined ? { cause: 'it returned false' } : undecided(cause)) },
      ];
    },
  };
}
