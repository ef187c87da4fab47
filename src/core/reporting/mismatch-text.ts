import type { Condition, Mismatch } from '../matching/condition.js';
import type { Expected } from '../matching/expected.js';
import { clip } from '../../platform/clip.js';
import { isBytes, isRecord } from '../../platform/kinds.js';

import { looksBinary } from '../../http/request/request-summary.js';
import { describeBytes, describeExpected, describeValue } from './describe.js';
import { commonPrefixLength, similarity } from './similarity.js';
import { count, some } from './text.js';
import { isJSONText, valueSlip } from './value-slips.js';

const SHORT_TEXT = 100;
const CONTEXT = 30;

/** One difference in words: where, what was expected, what came, and the usual slip if it is one. */
export function describeMismatch(condition: Condition, mismatch: Mismatch): string {
  const { at, expected, received, cause } = mismatch;
  const place = at === '' ? '' : `${clip(at, 200)}: `;
  const wanted = expected ? describeExpected(expected) : 'none';
  if (!received) return `${place}expected ${wanted}, but ${clip(cause ?? absence(condition, mismatch), 400)}`;
  const [first] = received;
  const excerpts = received.length === 1 && expected ? aroundDifference(expected, first) : undefined;
  const sent = some(
    received,
    3,
    (value) => describeReceived(condition, mismatch, value),
    mismatch.receivedCount,
  );
  const difference = place + (excerpts ?? `expected ${wanted}, received ${sent}`);
  const slip = cause ?? (expected && valueSlip(condition, expected, first));
  return slip ? `${difference} (${clip(slip, 240)})` : difference;
}

function describeReceived({ kind }: Condition, { spellings }: Mismatch, value: unknown): string {
  if (kind === 'form' && isRecord(value)) return `the file ${describeValue(value.filename)} (use withFile)`;
  const binary = typeof value === 'string' && value.length > 24 && looksBinary(value.slice(0, 200));
  return binary ? `binary data, ${describeValue(value, 24)}` : describeValue(value, undefined, spellings);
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
