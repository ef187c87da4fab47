import { isUnder } from '../matching/bracketed-names.js';
import type { Condition } from '../matching/condition.js';
import type { Expected } from '../matching/expected.js';
import { compareJSON } from '../matching/json/compare-json.js';
import { describeCondition } from '../reporting/describe.js';

const ONLY_FIX = 'A withOnly… call must list every field, those in the path too.';

/** Throws on conditions with which `wasNotRequested()` could never fail. */
export function refuseContradictions(earlier: readonly Condition[], added: readonly Condition[]): void {
  const all = [...earlier, ...added].filter(({ expected }) => expected);
  if (all.some(({ kind }) => kind === 'body') && all.some(({ kind }) => kind === 'form')) {
    throw new TypeError(
      'withBody and withFormData replace each other, which in an assertion would drop a check. Write two assertions.',
    );
  }
  refuseImpossible(earlier, added, 'Write two assertions.');
}

/** Throws on a pair of conditions that no request could meet. */
export function refuseImpossible(
  earlier: readonly Condition[],
  added: readonly Condition[],
  fix: string,
): void {
  for (const b of added) {
    const a = earlier.find(
      (it) => it.kind === b.kind && (rulesOut(it, b) || rulesOut(b, it) || exclude(it, b)),
    );
    if (!a) continue;
    throw new TypeError(
      `No request can have both ${a.kind} ${describeCondition(a)} and ${describeCondition(b)}. ${a.allows || b.allows ? ONLY_FIX : fix}`,
    );
  }
}

/** Whether a condition on what must be absent forbids what another needs. */
function rulesOut(absence: Condition, other: Condition): boolean {
  const { kind, subject, expected } = other;
  if (absence.expected || !expected) return false;
  const hasBrackets = kind === 'query' || kind === 'form';
  if (hasBrackets && mayBeSentAsNothing(expected)) return false;
  if (absence.allows) return !absence.allows(other);
  return hasBrackets ? isUnder(subject, absence.subject) : subject === absence.subject;
}

/** A query or a form has no way to write an empty list. */
function mayBeSentAsNothing(expected: Expected): boolean {
  if (expected.type === 'array') return expected.items.every(mayBeSentAsNothing);
  return expected.type === 'object' && [...expected.entries.values()].every(mayBeSentAsNothing);
}

function exclude(a: Condition, b: Condition): boolean {
  if (a.subject !== b.subject || !a.expected || !b.expected) return false;
  const isOnWholeBody = a.subject === '' && a.kind !== 'part';
  if (!isOnWholeBody) return false;
  if (a.differsFrom) return a.differsFrom(b);
  if (a.kind === 'body') return bodiesDiffer(a.expected, b.expected);
  if (a.kind !== 'json') return false;
  return a.qualifier ? jsonDiffers(a, b) : jsonDiffers(b, a);
}

/** Text and bytes may agree, in some charset. */
function bodiesDiffer(a: Expected, b: Expected): boolean {
  if (a.type === 'bytes' && b.type === 'bytes') return !a.bytes.equals(b.bytes);
  return a.type === 'literal' && b.type === 'literal' && String(a.value) !== String(b.value);
}

/** Whether the one value that `exact` allows fails `loose`. */
function jsonDiffers(loose: Condition, exact: Condition): boolean {
  if (exact.qualifier || !loose.expected || !exact.expected) return false;
  const looseValue = plainValue(loose.expected);
  const exactValue = plainValue(exact.expected);
  if (looseValue === undefined || exactValue === undefined) return false;
  // One JSON line is both itself and an array of itself.
  if (Array.isArray(looseValue) !== Array.isArray(exactValue)) return false;
  const strictness = loose.qualifier ? 'including' : 'exact';
  return compareJSON(loose.expected, exactValue, '', strictness, 'screen').length > 0;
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
