import { refuseExtra } from '../../../platform/arguments.js';
import { asUTF8 } from '../../../http/request/percent-encoding.js';
import { acceptsText } from '../compare-value.js';
import { type Condition, HOLDS, type Mismatch } from '../condition.js';
import { type Expected, expectText, hasPredicate } from '../expected.js';

export function bearerToken(given: readonly unknown[]): Condition {
  refuseExtra('withBearerToken', given.slice(1), 'It takes the token alone.');
  const expected = expectText('withBearerToken: the token', given);
  if (expected.type === 'literal' && /^bearer /i.test(String(expected.value))) {
    throw new TypeError("withBearerToken takes the token alone. Leave out 'Bearer ', or use withHeader.");
  }
  return credentials('Bearer', 'token', expected, (token) => [token]);
}

export function basicAuth(user: unknown, password: unknown): Condition {
  const entries = new Map([
    ['user', expectText('withBasicAuth: the user', [user])],
    ['password', expectText('withBasicAuth: the password', [password])],
  ]);
  if (typeof user === 'string' && user.includes(':')) {
    throw new TypeError(
      'withBasicAuth: a user name cannot hold a colon. Pass the user and the password apart.',
    );
  }
  return credentials('Basic', 'credentials', { type: 'object', entries }, (token) => {
    // `btoa` and Python's requests encode as Latin-1, most other clients as UTF-8.
    const bytes = Buffer.from(token, 'base64').toString('latin1');
    return /^([^:]*):(.*)$/s.exec(asUTF8(bytes) ?? bytes)?.slice(1);
  });
}

function credentials(
  scheme: string,
  noun: string,
  expected: Expected,
  split: (token: string) => string[] | undefined,
): Condition {
  const subject = `${scheme} ${noun}`;
  const parts = expected.type === 'object' ? [...expected.entries] : [[noun, expected] as const];
  const line = new RegExp(`^${scheme}[ \\t]+(.+)$`, 'is');
  return {
    kind: 'auth',
    subject,
    expected,
    readsBody: false,
    hasPredicate: hasPredicate(expected),
    check(request, mode) {
      let mismatches: Mismatch[] = [{ at: subject, expected, cause: 'no Authorization header was sent' }];
      for (const sent of request.headerValues('authorization')) {
        const token = line.exec(sent)?.[1];
        const values = token === undefined ? undefined : split(token);
        mismatches = values
          ? parts.flatMap(([name, part], i) =>
              acceptsText(part, values[i]!, mode)
                ? []
                : { at: `${scheme} ${name}`, expected: part, received: [values[i]] },
            )
          : [{ at: subject, expected, received: [sent], cause: `the whole header, which has no ${subject}` }];
        if (mismatches.length === 0) return HOLDS;
      }
      return mismatches;
    },
  };
}
