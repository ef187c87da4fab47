import { refuseExtra } from '../../../platform/arguments.js';
import { type Reading, type RequestRecord, undecided } from '../../../http/request/request-record.js';
import { readText } from '../../../http/request/text-body.js';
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
      const cause = request.bodyFault;
      if (cause !== undefined)
        return [{ at: '', expected, ...(isOnlyStart(expected, request) ? { cause } : undecided(cause)) }];
      if (expected.type === 'present' && request.body.length === 0) {
        return [{ at: '', expected, cause: 'the body is empty' }];
      }
      return compareContent('', expected, request.body, () => request.read(readText), mode);
    },
  };
}

/** Of an upload that was cut off, this much is known: the whole is longer than what came. */
function isOnlyStart(expected: Expected, request: RequestRecord): boolean {
  const { aborted, rawBody } = request;
  const moreWasDeclared = Number(request.headerValues('content-length')[0]) > rawBody.length;
  return (
    aborted &&
    moreWasDeclared &&
    expected.type === 'literal' &&
    rawBody.equals(Buffer.from(String(expected.value)))
  );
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
  if (text.cause !== undefined) return [{ at, expected, ...text }];
  if (acceptsText(expected, text.value, mode)) return HOLDS;
  const cause = complaintAbout(expected, text.value, mode);
  return [{ at, expected, received: [text.value], cause }];
}
