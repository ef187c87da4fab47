import { type Condition, HOLDS } from '../condition.js';
import { literal } from '../expected.js';

export function originIs(origin: string): Condition {
  return originCondition(origin, (sent) => sent === origin);
}

/** For a URL of the server itself, whose port may change at a restart. */
export function ownOrigin(origin: string, isOwn: (origin: string) => boolean): Condition {
  return { ...originCondition(origin, (sent) => sent === origin || isOwn(sent)), implied: true };
}

function originCondition(origin: string, accepts: (sent: string) => boolean): Condition {
  const expected = literal(origin);
  return {
    kind: 'origin',
    subject: '',
    expected,
    readsBody: false,
    hasPredicate: false,
    check: (request) =>
      accepts(request.origin) ? HOLDS : [{ at: '', expected, received: [request.origin] }],
  };
}
