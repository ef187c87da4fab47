import { originCovers } from '../../../platform/origin.js';
import { type Condition, HOLDS } from '../condition.js';
import { literal } from '../expected.js';

export function originIs(origin: string): Condition {
  return originCondition(origin, (sent) => originCovers(origin, sent));
}

/** One that the user did not write. `alsoAccepts` is for others that stand for it, such as the server's after a restart. */
export function impliedOrigin(
  origin: string,
  alsoAccepts: (sent: string) => boolean = () => false,
): Condition {
  return { ...originCondition(origin, (sent) => sent === origin || alsoAccepts(sent)), implied: true };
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
