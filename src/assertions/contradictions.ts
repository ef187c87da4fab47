import type { Condition } from '../matching/condition.js';
import type { Expected } from '../matching/expected.js';
import { compareJSON } from '../matching/json/compare-json.js';
import { describeCondition } from '../reporting/describe.js';

/** Throws on a pair that no request could meet, with which `wasNotRequested()` could never fail. */
export function refuseContradictions(earlier: readonly Condition[], added: readonly Condition[]): void {
  const all = [...earlier, ...added].filter(({ expected }) => expected);
  if (all.some(({ kind }) => kind === 'body') && all.some(({ kind }) => kind === 'form')) {
    throw new TypeError(
      'withBody and withFormData replace each other, which in an assertion would drop a check. Write two assertions.',
    );
  }
  for (const b of added) {
    const a = earlier.find(
      (it) => it.kind === b.kind && (rulesOut(it, b) || rulesOut(b, it) || exclude(it, b)),
    );
    if (!a) continue;
    throw new TypeError(
      `No request can have both ${a.kind} ${describeCondition(a)} and ${describeCondition(b)}. Write two assertions.`,
    );
  }
}

function rulesOut(only: Condition, other: Condition): boolean {
  const needsValue =
    other.expected && !(other.expected.type === 'array' && other.expected.items.length === 0);
  return Boolean(only.allows && !other.allows && needsValue && !only.allows(other.subject));
}

function exclude(a: Condition, b: Condition): boolean {
  if (a.subject !== b.subject || a.allows || b.allows) return false;
  // An object or a list may be sent under bracketed names, or as nothing.
  const other = a.expected ?? b.expected;
  if (!a.expected || !b.expected)
    return other !== undefined && (a.kind === 'json' || !/array|object/.test(other.type));
  if (a.subject !== '' || a.kind === 'part') return false;
  if (a.differsFrom) return a.differsFrom(b);
  const valueA = plainValue(a.expected);
  const valueB = plainValue(b.expected);
  if (valueA === undefined || valueB === undefined) return false;
  if (a.kind === 'body') {
    // Text and bytes may agree, in some charset.
    if (Buffer.isBuffer(valueA) && Buffer.isBuffer(valueB)) return !valueA.equals(valueB);
    return a.expected.type === b.expected.type && `${valueA as string}` !== `${valueB as string}`;
  }
  // One JSON line is both itself and an array of itself.
  if (a.kind !== 'json' || Array.isArray(valueA) !== Array.isArray(valueB) || (a.qualifier && b.qualifier))
    return false;
  const [loose, exact] = a.qualifier ? [a, valueB] : [b, valueA];
  return (
    compareJSON(loose.expected!, exact, '', loose.qualifier ? 'including' : 'exact', 'screen').length > 0
  );
}

/** The one value that is expected, if there is no matcher in it. */
function plainValue(expected: Expected): unknown {
  if (expected.type === 'literal') return expected.value;
  if (expected.type === 'bytes') return expected.bytes;
  if (expected.type !== 'array' && expected.type !== 'object') return undefined;
  if (expected.type === 'array' && expected.anyOrder) return undefined;
  const entries = [...(expected.type === 'array' ? expected.items.entries() : expected.entries)];
  const values = entries.map(([key, item]) => [key, plainValue(item)] as const);
  if (values.some(([, value]) => value === undefined)) return undefined;
  return expected.type === 'array' ? values.map(([, value]) => value) : Object.fromEntries(values);
}
