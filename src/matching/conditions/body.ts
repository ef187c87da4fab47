import { refuseExtra } from '../../platform/arguments.js';
import type { Reading } from '../../request/request-record.js';
import { readText } from '../../request/text-body.js';
import { acceptsText, complaintAbout } from '../compare-value.js';
import { type Condition, HOLDS, type Mismatch, type Mode } from '../condition.js';
import { type Expected, expectTextOrBytes, hasPredicate } from '../expected.js';

const FOR_RESPONSE = 'For the body of the response, call toRespond() first.';

export function body(value: unknown, extra: readonly unknown[]): Condition {
  refuseExtra('withBody', extra, `Here it is a condition on the request. ${FOR_RESPONSE}`);
  const expected = expectTextOrBytes(
    'withBody: the value',
    value,
    `For JSON, use withJSONBody. ${FOR_RESPONSE}`,
  );
  return {
    kind: 'body',
    subject: '',
    expected,
    readsBody: true,
    hasPredicate: hasPredicate(expected),
    check(request, mode) {
      if (request.bodyFault !== undefined) return [{ at: '', expected, cause: request.bodyFault }];
      if (expected.type === 'present' && request.body.length === 0) {
        return [{ at: '', expected, cause: 'the body is empty' }];
      }
      return compareContent('', expected, request.body, () => request.read(readText), mode);
    },
  };
}

/** Compares a body or a file as bytes if bytes are expected, else as text. */
export function compareContent(
  at: string,
  expected: Expected,
  bytes: Buffer,
  decode: () => Reading<string>,
  mode: Mode,
): readonly Mismatch[] {
  if (expected.type === 'present') return HOLDS;
  if (expected.type === 'bytes')
    return expected.bytes.equals(bytes) ? HOLDS : [{ at, expected, received: [bytes] }];
  const text = decode();
  if (text.cause !== undefined) return [{ at, expected, cause: text.cause }];
  if (acceptsText(expected, text.value, mode)) return HOLDS;
  const cause = complaintAbout(expected, text.value, mode);
  return [{ at, expected, received: [text.value], cause }];
}
