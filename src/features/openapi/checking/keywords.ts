import { copyJSON } from '../../../http/request/json-body.js';
import type { Formats } from '../reading/formats.js';
import type { Place } from '../reading/place.js';
import { unicodePattern } from '../reading/regexp.js';

/** The keywords of JSON Schema 2020-12 that hold no schema. */
export interface Keywords {
  type?: string[];
  enum?: unknown[];
  const?: unknown;
  format?: string;
  pattern?: string;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  minContains?: number;
  maxContains?: number;
  uniqueItems?: boolean;
  minProperties?: number;
  maxProperties?: number;
  required?: string[];
  dependentRequired?: Record<string, string[]>;
}

const TYPES = ['object', 'array', 'string', 'integer', 'number', 'boolean', 'null'];
const NUMERIC = [
  'minimum',
  'maximum',
  'multipleOf',
  'minLength',
  'maxLength',
  'minItems',
  'maxItems',
  'minContains',
  'maxContains',
  'minProperties',
  'maxProperties',
] as const;
const EXCLUSIVE_BOUNDS = [
  ['exclusiveMinimum', 'minimum'],
  ['exclusiveMaximum', 'maximum'],
] as const;
const INTEGER_RANGES = new Map<string | undefined, { min: number; max: number }>([
  ['int32', { min: -(2 ** 31), max: 2 ** 31 - 1 }],
  ['uint32', { min: 0, max: 2 ** 32 - 1 }],
  ['int64', { min: -(2 ** 63), max: 2 ** 63 }],
]);

/** Reads the keywords of a schema in any version. Documents that say 3.1 still use the forms of 3.0. */
export function readKeywords(place: Place, formats: Formats): Keywords {
  refuseUnsupported(place);
  const format = place.text('format');
  const keywords: Keywords = {
    type: readTypes(place),
    ...readBounds(place, formats.has(format ?? '') ? undefined : format),
    ...readRequired(place),
  };
  // The validator knows no bigint.
  if (place.at('enum').exists)
    keywords.enum =
      place.at('enum').items().length > 0 ? (copyJSON(place.at('enum').data(), Number) as unknown[]) : [];
  if (place.get('const') !== undefined) keywords.const = copyJSON(place.at('const').data(), Number);
  if (format !== undefined) keywords.format = format;
  if (place.at('pattern').exists)
    keywords.pattern = unicodePattern(String(place.get('pattern')), place.at('pattern'));
  if (place.get('uniqueItems') === true) keywords.uniqueItems = true;
  return keywords;
}

function refuseUnsupported(place: Place): void {
  for (const key of ['$dynamicRef', '$recursiveRef'])
    if (place.at(key).exists) throw place.error(`${key} is not supported`);
  const dialect = place.text('$schema');
  if (dialect === undefined || /^https?:\/\/(?:json-schema|spec\.openapis)\.org\//.test(dialect)) return;
  throw place.error(`its $schema '${dialect}' is remote, and may give its keywords another meaning`);
}

function readTypes(place: Place): string[] | undefined {
  const types = [place.get('type') ?? []]
    .flat()
    .map(String)
    .map((type) => (type === 'file' ? 'string' : type));
  if (types.some((type) => !TYPES.includes(type)))
    throw place.at('type').mustBe(`one of ${TYPES.join(', ')}`);
  // Kubernetes marks in these two ways a value that may be an integer or a string.
  if (place.get('format') === 'int-or-string' || place.get('x-kubernetes-int-or-string') === true)
    return [...new Set([...types, 'string', 'integer'])];
  return types.length > 0 ? types : undefined;
}

function readBounds(place: Place, format: string | undefined): Keywords {
  const bounds: Keywords = {};
  for (const key of NUMERIC) if (place.at(key).exists) bounds[key] = numberAt(place.at(key));
  for (const [exclusive, bound] of EXCLUSIVE_BOUNDS) {
    const given = place.at(exclusive);
    if (given.exists && given.value !== false)
      bounds[exclusive] = given.value === true ? bounds[bound] : numberAt(given);
  }
  const range = INTEGER_RANGES.get(format);
  if (range) {
    bounds.minimum = Math.max(bounds.minimum ?? range.min, range.min);
    bounds.maximum = Math.min(bounds.maximum ?? range.max, range.max);
  }
  return bounds;
}

function readRequired(place: Place): Keywords {
  const keywords: Keywords = {};
  const required = place.at('required');
  // A boolean belongs to a Swagger parameter, or is a leftover of draft 3 that Swagger's own tools ignore.
  if (required.exists && typeof required.value !== 'boolean') keywords.required = namesAt(required);
  const dependent = [...place.at('dependentRequired').members(), ...place.at('dependencies').members()];
  const lists = dependent.filter(({ value }) => Array.isArray(value));
  if (lists.length > 0)
    keywords.dependentRequired = Object.fromEntries(lists.map((it) => [it.key, namesAt(it)]));
  return keywords;
}

function numberAt(place: Place): number {
  const number = ['number', 'bigint', 'string'].includes(typeof place.value) ? Number(place.value) : NaN;
  if (Number.isNaN(number)) throw place.mustBe('a number');
  return number;
}

function namesAt(place: Place): string[] {
  return place.items().map((item) => {
    if (typeof item.value === 'object') throw item.mustBe('a name');
    return `${item.value as string}`;
  });
}
