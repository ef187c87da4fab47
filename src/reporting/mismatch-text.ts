import type { Condition, Mismatch } from '../matching/condition.js';
import type { Expected } from '../matching/expected.js';
import { clip } from '../platform/clip.js';
import { isBytes, isRecord } from '../platform/kinds.js';
import { mediaTypeOf } from '../request/header-parameters.js';
import { looksBinary } from '../request/request-summary.js';
import { describeBytes, describeExpected, describeValue } from './describe.js';
import { commonPrefixLength, similarity } from './similarity.js';
import { count, some } from './text.js';

const SHORT_TEXT = 100;
const CONTEXT = 30;

/** One difference in words: where, what was expected, what came, and the usual slip if it is one. */
export function describeMismatch(condition: Condition, mismatch: Mismatch): string {
  const { at, expected, received, cause } = mismatch;
  const place = at === '' ? '' : `${clip(at, 200)}: `;
  if (!received) {
    return `${place}expected ${expected ? describeExpected(expected) : 'none'}, but ${clip(cause ?? absence(condition, mismatch), 400)}`;
  }
  const [first] = received;
  const slip = cause ?? (expected && slipOf(condition, expected, first));
  const both = received.length === 1 && expected ? aroundDifference(expected, first) : undefined;
  const wanted = expected ? describeExpected(expected) : 'none';
  const sent = some(received, 3, (value) => describeReceived(condition, value));
  return `${place}${both ?? `expected ${wanted}, received ${sent}`}${slip ? ` (${clip(slip, 240)})` : ''}`;
}

function describeReceived({ kind }: Condition, value: unknown): string {
  if (kind === 'form' && isRecord(value)) return `the file ${describeValue(value.filename)} (use withFile)`;
  const binary = typeof value === 'string' && value.length > 24 && looksBinary(value.slice(0, 200));
  return binary ? `binary data, ${describeValue(value, 24)}` : describeValue(value);
}

function absence({ kind }: Condition, { at, beside = [], reached }: Mismatch): string {
  if (reached) return `${reached.at || 'the body'} ${contentsOf(reached.value)}`;
  const missing = kind === 'json' || kind === 'part' ? 'it is missing' : 'it was not sent';
  const names = [...new Set(beside.slice(0, 200))];
  if (kind !== 'header' && names.length > 0)
    return `${missing} (sent: ${some(names, 6, (name) => describeValue(name, 40))})`;
  const similar = names.find((name) => similarity(name, at) > 0.7 && !/^(?:content|accept)-/.test(name));
  return similar ? `${missing} (${describeValue(similar, 60)} was)` : missing;
}

function contentsOf(value: unknown): string {
  if (Array.isArray(value)) return `is an array of ${count(value.length, 'item')}: ${describeValue(value)}`;
  if (!isRecord(value))
    return `is ${describeValue(value)}${isJSONText(value) ? ' (JSON inside a string)' : ''}`;
  const keys = Object.keys(value);
  return keys.length === 0 ? 'is {}' : `has only ${some(keys, 8, (key) => describeValue(key, 40))}`;
}

/** Long values are shown where they start to differ. */
function aroundDifference(expected: Expected, received: unknown): string | undefined {
  if (expected.type === 'bytes' && isBytes(received)) {
    const at = commonPrefixLength(expected.bytes, received);
    const from = Math.max(0, at - 4);
    return `expected ${describeBytes(expected.bytes, from)}, received ${describeBytes(received as Buffer, from)}; they differ at byte ${at}`;
  }
  if (expected.type !== 'literal' || typeof expected.value !== 'string' || typeof received !== 'string')
    return undefined;
  if (Math.max(expected.value.length, received.length) <= SHORT_TEXT) return undefined;
  const at = commonPrefixLength(expected.value, received);
  const from = Math.max(0, at - CONTEXT);
  const excerpt = (text: string): string =>
    (from > 0 ? '…' : '') + describeValue(text.slice(from), CONTEXT * 2);
  return `expected ${excerpt(expected.value)}, received ${excerpt(received)}; they differ at character ${at + 1}`;
}

function slipOf({ kind, subject }: Condition, expected: Expected, received: unknown): string | undefined {
  const wantedType = typeOfExpected(expected);
  if (kind === 'json' && wantedType && wantedType !== typeOf(received) && received !== null) {
    return isJSONText(received) && wantedType !== 'a number' ? 'JSON inside a string' : typeOf(received);
  }
  if (expected.type === 'predicate') return 'it returned false';
  if (expected.type === 'matcher' && kind !== 'json' && typeof received === 'string') return 'a string';
  if (expected.type !== 'literal' || typeof expected.value !== 'string' || typeof received !== 'string')
    return undefined;

  const wanted = expected.value;
  // No slip makes a text this much longer, and a huge body should not be copied for each guess.
  if (received.length > wanted.length * 10 + 1000) return undefined;
  if (wanted.toLowerCase() === received.toLowerCase()) return 'letter case differs';
  if (wanted.trim() === received.trim()) return 'white space around it differs';
  if (wanted.replaceAll('\r', '') === received.replaceAll('\r', '')) return 'line endings differ';
  if (wanted.normalize() === received.normalize()) return 'Unicode normalisation differs';
  if (subject === 'content-type' && mediaTypeOf(wanted) === mediaTypeOf(received)) {
    return `a charset or other parameter after the type differs; to allow any, match /^${mediaTypeOf(wanted).replace(/[/+.]/g, '\\$&')}/`;
  }
  if (kind === 'query' || kind === 'form') {
    if (wanted.replaceAll('+', ' ') === received) return 'a + that is not encoded as %2B is a space';
    if (wanted.includes('%') && wanted === encodeSafely(received)) return 'give the value decoded';
    if (received.includes('%') && received === encodeSafely(wanted)) return 'it was percent-encoded twice';
  }
  if (kind === 'body' && isJSONText(wanted) && isJSONText(received))
    return 'to compare JSON by value, use withJSONBody';
  if (received.includes('\ufffd') && !wanted.includes('\ufffd'))
    return 'not UTF-8, and no other charset is declared';
  return undefined;
}

function encodeSafely(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString());
}

function isJSONText(value: unknown): boolean {
  return typeof value === 'string' && /^\s*(?:\{\s*["}]|\[\s*[[{"\d\]])/.test(value);
}

function typeOfExpected(expected: Expected): string | undefined {
  if (expected.type === 'literal') return typeOf(expected.value);
  if (expected.type === 'regexp') return 'a string';
  return expected.type === 'array' || expected.type === 'object' ? `an ${expected.type}` : undefined;
}

function typeOf(value: unknown): string {
  if (value === null) return 'null';
  if (typeof value === 'object') return Array.isArray(value) ? 'an array' : 'an object';
  return typeof value === 'bigint' ? 'a number' : `a ${typeof value}`;
}
