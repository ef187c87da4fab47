import { sameDecimal } from '../../platform/decimal.js';
import { ignore, isThenable, show } from '../../platform/kinds.js';
import { copyJSON } from '../../http/request/json-body.js';
import type { Mode } from './condition.js';
import type { Expected } from './expected.js';
import type { StandardSchema } from './values.js';

interface SchemaResult {
  issues?: readonly { message: string; path?: readonly (PropertyKey | { key: PropertyKey })[] }[];
}

/** Whether text matches. A number or boolean stands for its exact text. */
export function acceptsText(expected: Expected, text: string, mode: Mode): boolean {
  return expected.type === 'literal' ? String(expected.value) === text : accepts(expected, text, mode);
}

/** Whether a value matches, with its type. Arrays, objects and bytes are compared by their conditions. */
export function accepts(expected: Expected, value: unknown, mode: Mode): boolean {
  switch (expected.type) {
    case 'present':
      return true;
    case 'literal':
      return expected.value === value || sameInteger(expected.value, value);
    case 'regexp':
      expected.regexp.lastIndex = 0;
      return typeof value === 'string' && expected.regexp.test(value);
    case 'predicate':
      return mode !== 'decide' || ask(expected.test, copyJSON(value));
    case 'matcher':
      return readingsOf(value).some((reading) => ask((it) => expected.matcher.asymmetricMatch(it), reading));
    case 'schema':
      return readingsOf(value).some((reading) => !validate(expected.schema, reading).issues);
    default:
      return false;
  }
}

/** Calls a user's predicate. Anything but a boolean is a mistake that must not pass for "no match". */
export function ask<T>(predicate: (value: T) => unknown, value: T): boolean {
  const answer = predicate(value);
  if (typeof answer === 'boolean') return answer;
  if (isThenable(answer)) {
    answer.then(ignore, ignore);
    throw new TypeError(
      'A predicate must return true or false, but it returned a promise. It cannot be async.',
    );
  }
  const fix = answer === undefined ? 'Is a `return` missing?' : 'Compare it, or wrap it in Boolean().';
  throw new TypeError(`A predicate must return true or false, but it returned ${show(answer)}. ${fix}`);
}

/** What a schema has against a value, if a report is asking. */
export function complaintAbout(expected: Expected, value: unknown, mode: Mode): string | undefined {
  if (mode !== 'explain' || expected.type !== 'schema') return undefined;
  return validate(expected.schema, copyJSON(value))
    .issues?.slice(0, 3)
    .map(({ message, path = [] }) => {
      const keys = path.map((step) => String(typeof step === 'object' ? step.key : step));
      return keys.length === 0 ? message : `${keys.join('.')}: ${message}`;
    })
    .join('; ');
}

function validate(schema: StandardSchema, value: unknown): SchemaResult {
  const result = schema['~standard'].validate(value);
  if (!isThenable(result)) return result as SchemaResult;
  result.then(ignore, ignore);
  throw new TypeError(
    'A schema must validate synchronously, but it returned a promise. Remove its async checks.',
  );
}

// JSON has one number type, so `expect.any(Number)` should hold for an integer of any size.
function readingsOf(value: unknown): unknown[] {
  return typeof value === 'bigint' ? [value, Number(value)] : [copyJSON(value)];
}

function sameInteger(expected: unknown, sent: unknown): boolean {
  // A number that was sent stands for its digits, which the double may have rounded.
  if (typeof expected === 'bigint') return typeof sent === 'number' && sameDecimal(`${expected}`, `${sent}`);
  if (typeof expected !== 'number' || typeof sent !== 'bigint' || !Number.isInteger(expected)) return false;
  // JSON.stringify writes 2 ** 60 with rounded digits, so a number also equals the text it is sent as.
  return BigInt(expected) === sent || sameDecimal(`${expected}`, `${sent}`);
}
