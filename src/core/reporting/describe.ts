import type { Condition, Mismatch } from '../matching/condition.js';
import type { Expected } from '../matching/expected.js';
import type { RequestPattern } from '../matching/request-pattern.js';
import type { AsymmetricMatcher } from '../matching/values.js';
import { clip } from '../../platform/clip.js';
import { isBytes, isRecord, show } from '../../platform/kinds.js';
import { OPERATION_HEADERS, operationOf } from '../../http/request/operation.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { count } from './text.js';

const MAX_VALUE = 160;

/** A value that a client sent, in JSON's notation. */
export function describeValue(value: unknown, room = MAX_VALUE, spellings?: Mismatch['spellings']): string {
  const inner = (item: unknown, left: number): string => describeValue(item, left, spellings);
  if (typeof value === 'number') return clip(spellings?.().get(value) ?? String(value), room);
  if (typeof value === 'string')
    return value.length > room ? `${JSON.stringify(value.slice(0, room))}…` : JSON.stringify(value);
  if (isBytes(value)) return describeBytes(Buffer.from(value.buffer, value.byteOffset, value.length));
  if (Array.isArray(value)) return `[${within(value, room, inner)}]`;
  if (!isRecord(value)) return clip(String(value), room);
  return `{${within(Object.keys(value), room, (key, left) => `${describeValue(key, left)}: ${inner(value[key], left)}`)}}`;
}

export function describeBytes(bytes: Buffer, from = 0): string {
  const hex = bytes.toString('hex', from, from + 12).replace(/..(?!$)/g, '$& ');
  return `${count(bytes.length, 'byte')} <${from > 0 ? '… ' : ''}${hex}${bytes.length > from + 12 ? ' …' : ''}>`;
}

export function describeExpected(expected: Expected, room = MAX_VALUE): string {
  switch (expected.type) {
    case 'present':
      return 'any value';
    case 'literal':
      return describeValue(expected.value, room);
    case 'bytes':
      return describeBytes(expected.bytes);
    case 'regexp':
      return clip(String(expected.regexp), room);
    case 'predicate':
      return `(${clip(Function.prototype.toString.call(expected.test).replace(/\s+/g, ' '), room)})`;
    case 'matcher':
      return clip(describeMatcher(expected.matcher), room);
    case 'schema':
      return 'a value that fits the schema';
    case 'array':
      return `[${within(expected.items, room, describeExpected)}]${expected.anyOrder ? ' in any order' : ''}`;
    case 'object':
      return `{${within(expected.entries, room, ([key, item], left) => `${describeValue(key, left)}: ${describeExpected(item, left)}`)}}`;
  }
}

/** What a condition asks, without its kind. */
export function describeCondition({ subject, expected, qualifier }: Condition): string {
  const value = expected ? describeExpected(expected) : 'absent';
  return [subject && `${subject}:`, qualifier, value].filter(Boolean).join(' ');
}

/** The method and path. */
export function describeTarget({ method, path, conditions, title }: RequestPattern): string {
  if (title !== undefined) return title;
  if (method === '*' && path.type === 'any')
    return conditions.length > 0 ? 'a matching request' : 'any request';
  const operation = conditions.find(
    ({ kind, subject }) => kind === 'header' && OPERATION_HEADERS.includes(subject),
  )?.expected;
  const name =
    operation?.type === 'literal' ? ` (${clip(String(operation.value).replaceAll('"', ''), 80)})` : '';
  return `${method} ${clip(path.source, 200)}${name}`;
}

export function describePattern(pattern: RequestPattern): string {
  const conditions = pattern.stated
    .filter(({ isTarget }) => !isTarget)
    .map((condition) => `${condition.kind} ${describeCondition(condition)}`);
  const target = pattern.title ?? `${pattern.method} ${pattern.path.source}`;
  return conditions.length === 0 ? target : `${target} with ${conditions.join(', ')}`;
}

export function describeRequest(request: RequestRecord): string {
  const { number, aborted, headFault } = request;
  const call = `${number > 0 ? `#${number} ` : ''}${describeCall(request, 120)}`;
  if (headFault !== undefined) return `${call} (refused)`;
  return aborted ? `${call} (aborted)` : call;
}

/** The method and target, and what tells the request from others that have the same. */
export function describeCall(request: RequestRecord, room: number): string {
  if (request.method === '') return 'a request with no readable first line';
  if (request.wording) return request.wording.describe(request, room);
  const name = operationOf(request)?.name;
  return `${request.method} ${clip(request.requestURI, room)}${name ? ` (${clip(name, 80)})` : ''}`;
}

function describeMatcher(matcher: AsymmetricMatcher): string {
  const { toAsymmetricMatcher, toString, sample } = matcher as {
    toAsymmetricMatcher?: () => string;
    toString(): string;
    sample?: unknown;
  };
  try {
    if (toAsymmetricMatcher) return String(toAsymmetricMatcher.call(matcher));
    const name = toString === Object.prototype.toString ? 'a matcher' : String(toString.call(matcher));
    return sample === undefined ? name : `${name} ${show(sample)}`;
  } catch {
    // A report must come out whatever a matcher's own description does.
    return 'a matcher';
  }
}

/** Lists as many items as there is room for, so that a huge value costs no more than a small one. */
function within<T>(items: Iterable<T>, room: number, describe: (item: T, room: number) => string): string {
  let text = '';
  for (const item of items) {
    if (text !== '') text += ', ';
    if (text.length >= room - 10) return `${text}…`;
    text += describe(item, room - text.length - 4);
  }
  return text;
}
