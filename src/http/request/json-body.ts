import { isRecord, messageOf, setOwn } from '../../platform/kinds.js';
import { mediaTypeOf } from './header-parameters.js';
import { isLarge, parseExactly, scanJSON } from './json-numbers.js';
import { type Reading, undecided } from './request-record.js';
import { type Content, contentTypeOf, MAX_DEPTH, readDocumentText, TOO_DEEP } from './text-body.js';

export interface JSONDocument {
  /** The value, with a `bigint` for each integer that a `number` cannot hold. */
  readonly root: unknown;
  readonly hasBigIntegers: boolean;
}

/** Reading and printing a bigint takes more than linear time. */
const MAX_DIGITS = 10_000;

const LINES_TYPE = /[/+](?:x-)?(?:ndjson|jsonl|json-?lines|ldjson)$/;

/** A body as one value, as a value on each line, or as both. */
export interface JSONBody {
  /** The body as one value, or why it is none. */
  readonly whole: Reading<JSONDocument>;
  /** The values of the lines, as one array. */
  readonly lines?: JSONDocument & { readonly root: readonly unknown[] };
}

export function isJSONLinesType(contentType: string | undefined): boolean {
  return LINES_TYPE.test(mediaTypeOf(contentType));
}

export function readJSON(content: Content): Reading<JSONBody> {
  const text = readDocumentText(content, /json/, /^\s*[[{"]/);
  if (text.cause !== undefined) return text;
  const whole = parseJSON(text.value);
  const byType = isJSONLinesType(contentTypeOf(content));
  if (whole.cause === undefined)
    return { value: { whole, lines: byType ? { ...whole.value, root: [whole.value.root] } : undefined } };
  if (whole.undecided || !(byType || text.value.includes('\n')) || text.value.trim() === '') return whole;

  const values: unknown[] = [];
  let hasBigIntegers = false;
  for (let start = 0, number = 1; start < text.value.length; number++) {
    const end = text.value.indexOf('\n', start);
    const line = text.value.slice(start, end < 0 ? undefined : end);
    start += line.length + 1;
    const indent = line.search(/[^ \t\r]/);
    if (indent < 0) continue;
    const document = parseJSON(line.slice(indent));
    if (document.cause !== undefined) {
      if (byType) return undecided(`in line ${number}, ${document.cause}`);
      return document.undecided ? document : whole;
    }
    values.push(document.value.root);
    hasBigIntegers ||= document.value.hasBigIntegers;
  }
  const cause = `the body has ${values.length} JSON lines; use jsonLines()`;
  return { value: { whole: { cause }, lines: { root: values, hasBigIntegers } } };
}

/** The documents in which a path is looked for. A line's is made when it is asked for, since there may be millions. */
export function* eachDocument({ whole, lines }: JSONBody): Iterable<JSONDocument> {
  if (whole.cause === undefined) yield whole.value;
  else if (lines) for (const root of lines.root) yield { root, hasBigIntegers: lines.hasBigIntegers };
}

/** The body as one value. */
export function wholeJSON(body: Reading<JSONBody>): Reading<JSONDocument> {
  return body.cause === undefined ? body.value.whole : body;
}

export function parseJSON(text: string): Reading<JSONDocument> {
  if (text === '') return { cause: 'the body is empty' };
  let hasLargeNumbers = false;
  let mostDigits = 0;
  const depth = scanJSON(text, (start, end, mayBeLarge) => {
    const spelling = mayBeLarge ? text.slice(start, end) : '';
    if (!isLarge(Number(spelling))) return;
    hasLargeNumbers = true;
    mostDigits = Math.max(mostDigits, /\d+/.exec(spelling)![0].length);
  });
  if ((depth > MAX_DEPTH || mostDigits > MAX_DIGITS) && /^\s*[[{\d-]/.test(text))
    return depth > MAX_DEPTH ? TOO_DEEP : undecided('the body has an integer of more than 10,000 digits');
  try {
    const isExact = hasLargeNumbers && mostDigits <= MAX_DIGITS;
    return { value: isExact ? parseExactly(text) : { root: JSON.parse(text), hasBigIntegers: false } };
  } catch (error) {
    return { cause: `the body is not valid JSON (${messageOf(error)})` };
  }
}

/** A deep copy, so that what a user's code does with a value cannot change what later checks see. */
export function copyJSON(value: unknown, convertBig?: (big: bigint) => unknown): unknown {
  if (typeof value === 'bigint' && convertBig) return convertBig(value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return Array.from(value, (item) => copyJSON(item, convertBig));
  const copy: Record<string, unknown> = {};
  for (const [key, item] of Object.entries(value)) setOwn(copy, key, copyJSON(item, convertBig));
  return copy;
}

/** The same text for equal values, whatever the order of their keys. */
export function canonicalJSON(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJSON).join()}]`;
  if (!isRecord(value)) return typeof value === 'string' ? JSON.stringify(value) : String(value);
  const members = Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonicalJSON(value[key])}`);
  return `{${members.join()}}`;
}
