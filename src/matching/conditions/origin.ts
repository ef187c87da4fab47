import { type Condition, HOLDS } from '../condition.js';
import { literal } from '../expected.js';

export function originIs(origin: string): Condition {
  const expected = literal(origin);
  return {
    kind: 'origin',
    subject: '',
    expected,
    readsBody: false,
    hasPredicate: false,
    check: (request) =>
      request.origin === origin ? HOLDS : [{ at: '', expected, received: [request.origin] }],
  };
}
