import { itemsIn, under } from '../../../core/matching/bracketed-names.js';
import { parseJSON } from '../../../http/request/json-body.js';
import type { Fields } from '../../../http/request/url-encoded.js';
import type { UploadedFile } from '../../../http/request/web-mock-request.js';
import { allUnder, everyBranch, mayBe, mayBeStructure, withInner } from '../reading/applicable.js';
import { fits } from './check-value.js';
import type { Schema } from '../reading/schema.js';

/** What lies under one name: its own values under `''`, and nested ones under names such as `[a][0]`. */
export type Sent = Fields<string | UploadedFile>;

/** A field of a body may hold JSON. A parameter is written in its style, which has none. */
export type Syntax = 'in a style' | 'may be JSON';

const NUMBER = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;
const MAX_DEPTH = 100;
/** How often one text is tried as an array of itself. An item's schema may be the array's own. */
const MAX_WRAPPING = 8;

/** The JSON value that texts stand for, as the schemas would have it. If none fits, the likeliest, for the report. */
export function fromText(
  sent: Sent,
  schemas: readonly Schema[],
  syntax: Syntax = 'in a style',
  depth = 0,
): unknown {
  if (depth > MAX_DEPTH) return sent.map(([name]) => name).join();
  const all = withInner(schemas, everyBranch);
  const [first, second] = sent;
  const isSingle = first?.[0] === '' && !second;
  const readPart: ReadPart = (part, step) => fromText(part, allUnder(all, step), syntax, depth + 1);
  if (!isSingle) return isObject(sent, all) ? objectFrom(sent, readPart) : arrayFrom(sent, readPart);
  const readings = readingsOf(first[1], all, syntax);
  if (mayBe('array', all) && depth < MAX_WRAPPING) readings.push(arrayFrom(sent, readPart));
  return bestOf(readings, schemas, all);
}

function isObject(sent: Sent, all: readonly Schema[]): boolean {
  if (itemsIn(sent).others.length > 0) return true;
  if (mayBe('array', all)) return false;
  return sent.length === 0 || (mayBe('object', all) && sent.every(([name]) => /^\[[^\]]+\]/.test(name)));
}

type ReadPart = (part: Sent, step: string | number) => unknown;

function arrayFrom(sent: Sent, readPart: ReadPart): unknown[] {
  return itemsIn(sent).items.map(readPart);
}

function objectFrom(sent: Sent, readPart: ReadPart): object {
  const keys = new Set(sent.map(([name]) => /^\[([^\]]*)\]/.exec(name)?.[1] ?? ''));
  const fieldsOf = (key: string): Sent => (key === '' ? [['', '']] : under(sent, `[${key}]`));
  return Object.fromEntries([...keys].map((key) => [key, readPart(fieldsOf(key), key)]));
}

/** Each value that one text may stand for, starting with the text itself. */
function readingsOf(field: string | UploadedFile, all: readonly Schema[], syntax: Syntax): unknown[] {
  const text = typeof field === 'string' ? field : field.content.toString('latin1');
  const readings: unknown[] = [text];
  if (NUMBER.test(text)) readings.push(numberOf(text));
  if (text === 'true' || text === 'false') readings.push(text === 'true');
  // To a string, `null` is four letters.
  const takesText = all.some(({ rules }) => rules.type?.includes('string'));
  if (text === '' || (text === 'null' && !takesText)) readings.push(null);
  if (syntax === 'may be JSON' && mayBeStructure(all) && /^\s*[[{]/.test(text)) {
    const json = parseJSON(typeof field === 'string' ? field : field.content.toString());
    if (json.cause === undefined) readings.push(json.value.root);
    else if (json.undecided && !takesText)
      throw all[0]!.place.error(json.cause.replace('the body', 'its value'));
  }
  return readings;
}

function numberOf(text: string): number | bigint {
  const isTooLarge = /^-?\d{16,}$/.test(text) && !Number.isSafeInteger(Number(text));
  return isTooLarge ? BigInt(text) : Number(text);
}

function bestOf(readings: readonly unknown[], schemas: readonly Schema[], all: readonly Schema[]): unknown {
  const types = new Set(
    all.flatMap(({ rules }) => rules.type ?? []).map((it) => it.replace('integer', 'number')),
  );
  const hasWantedType = (reading: unknown): boolean => {
    if (mayBeStructure(all)) return typeof reading === 'object' && reading !== null;
    return reading !== null && types.has(typeof reading === 'bigint' ? 'number' : typeof reading);
  };
  const tests = [
    (reading: unknown) => schemas.every((schema) => fits(schema, reading)),
    (reading: unknown) => schemas.some((schema) => fits(schema, reading)),
    hasWantedType,
  ];
  for (const test of tests) {
    const at = readings.findIndex(test);
    if (at >= 0) return readings[at];
  }
  return readings[0];
}
