import { isUnder, under } from '../../../core/matching/bracketed-names.js';
import { readCookies, unquoteCookie } from '../../../http/request/cookies.js';
import { parseJSON } from '../../../http/request/json-body.js';
import { percentDecode } from '../../../http/request/percent-encoding.js';
import type { Params, RequestRecord } from '../../../http/request/request-record.js';
import { readQuery } from '../../../http/request/url-encoded.js';
import { everyBranch, mayBe, mayBeStructure, schemasUnder, withInner } from '../reading/applicable.js';
import { fits } from './check-value.js';
import { credentialsIn } from './credentials.js';
import { fromText, type Sent } from './from-text.js';
import type { Media, Operation, Parameter } from '../reading/operation.js';
import type { Place } from '../reading/place.js';
import type { Schema } from '../reading/schema.js';

/** A parameter that was sent. */
export interface Read {
  readonly value?: unknown;
  /** Why it is not written as its style asks. */
  readonly fault?: string;
  /** Whether the parameter was sent with no text at all. */
  readonly isEmpty?: boolean;
  /** The names of the fields that it came from. */
  readonly taken: readonly string[];
}

interface Style {
  readonly name: string;
  readonly explode: boolean;
  /** What stands between the items of one value. */
  readonly separator: string;
}

const SEPARATORS = new Map(
  Object.entries({ spaceDelimited: ' ', pipeDelimited: '|', ssv: ' ', tsv: '\t', pipes: '|' }),
);

/** A parameter's value as its style has it, unless the parameter was not sent. */
export function readParameter(
  parameter: Parameter,
  operation: Operation,
  request: RequestRecord,
  params: Params,
): Read | undefined {
  const { name, schema, contentType } = parameter;
  if (parameter.in === 'header') return readHeader(parameter, request.headerValues(name.toLowerCase()));
  if (parameter.in === 'path')
    return Object.hasOwn(params, name) ? readText(parameter, params[name]!) : undefined;
  if (parameter.in === 'querystring') {
    if (request.search.length <= 1) return undefined;
    if (/json/.test(contentType ?? '')) return readText(parameter, percentDecode(request.search.slice(1)));
    const query = request.read(readQuery);
    return { ...readFields(query, { schema, encodingOf: () => undefined }), taken: query.map(([it]) => it) };
  }
  if (parameter.in !== 'query' && parameter.in !== 'cookie')
    throw parameter.place.at('in').mustBe('path, query, querystring, header or cookie');

  const fields: Sent = parameter.in === 'query' ? request.read(readQuery) : cookiesFor(parameter, request);
  const free = fields.filter(([key]) =>
    isUnder(key, name)
      ? !isNameOfOther(key, parameter, operation)
      : !belongsToOther(key, parameter, operation),
  );
  const sent = free.find(([key]) => key === name);
  if (contentType !== undefined) return sent && readText(parameter, sent[1] as string);
  const read = readField(free, name, [schema], styleOf(parameter.place, 'form'), true);
  return read && { ...read, isEmpty: sent?.[1] === '' };
}

/** The style `cookie` has no escapes, while `form` is percent-encoded. */
function cookiesFor({ place }: Parameter, request: RequestRecord): Sent {
  const cookies = request.read(readCookies);
  if (place.get('style') === 'cookie') return cookies;
  return cookies.map(([name, value]) => [name, percentDecode(unquoteCookie(value))]);
}

function othersBeside(parameter: Parameter, { parameters }: Operation): Parameter[] {
  return parameters.filter((it) => it !== parameter && it.in === parameter.in);
}

function isNameOfOther(key: string, parameter: Parameter, operation: Operation): boolean {
  return othersBeside(parameter, operation).some(({ name }) => name === key);
}

/** Whether a field is another parameter's or a credential, so that an exploded object must not take it for a key. */
function belongsToOther(key: string, parameter: Parameter, operation: Operation): boolean {
  const declares = ({ schema }: Parameter): boolean =>
    withInner([schema], everyBranch).some(({ rules }) => Object.hasOwn(rules.properties ?? {}, keyOf(key)));
  if (!mayBe('object', withInner([parameter.schema], everyBranch))) return true;
  if (declares(parameter)) return isNameOfOther(key, parameter, operation);
  const isSpread = ({ place }: Parameter): boolean =>
    styleOf(place, 'form').explode && styleOf(place, 'form').name !== 'deepObject';
  const isOthers = othersBeside(parameter, operation).some(
    (other) => isUnder(key, other.name) || (isSpread(other) && declares(other)),
  );
  return isOthers || credentialsIn(parameter.in, operation).includes(key);
}

/** The first field of a parameter that has brackets, although its style has none. */
export function strayBrackets({ name, place }: Parameter, { taken }: Read): string | undefined {
  return styleOf(place, 'form').name === 'deepObject'
    ? undefined
    : taken.find((field) => field !== name && isUnder(field, name));
}

export function readHeader(parameter: Parameter, lines: readonly string[]): Read | undefined {
  if (lines.length === 0) return undefined;
  const isList =
    mayBe('array', withInner([parameter.schema], everyBranch)) && parameter.contentType === undefined;
  return readText(parameter, isList ? lines.join(',').replace(/[ \t]?,[ \t]?/g, ',') : lines.join(', '));
}

/** A form as the object that its schema describes. */
export function readFields(
  fields: Sent,
  { schema, encodingOf }: Pick<Media, 'schema' | 'encodingOf'>,
): Omit<Read, 'taken'> {
  const all = withInner(schema ? [schema] : [], everyBranch);
  const isDeclared = (name: string): boolean =>
    all.some(({ rules }) => Object.hasOwn(rules.properties ?? {}, name));
  const groups = new Map<string, (typeof fields)[number][]>();
  for (const field of fields) {
    const name = isDeclared(field[0]) ? field[0] : keyOf(field[0]);
    if (!groups.get(name)?.push(field)) groups.set(name, [field]);
  }
  const entries: [string, unknown][] = [];
  for (const [name, group] of groups) {
    const schemas = all.flatMap((it) => schemasUnder(it, name));
    const { value, fault } = readField(group, name, schemas, styleOf(encodingOf(name), 'form'), false)!;
    if (fault !== undefined) return { fault: `${name}: ${fault}` };
    entries.push([name, value]);
  }
  return { value: Object.fromEntries(entries) };
}

/** `a` for `a[b][0]`. */
function keyOf(field: string): string {
  return field.replace(/(?<=.)\[.*\]$/s, '');
}

function styleOf(place: Place | undefined, usual: string): Style {
  // Only Swagger has a type on the parameter itself.
  const swagger = place?.get('type') === 'array' ? (place.text('collectionFormat') ?? 'csv') : undefined;
  const name = swagger ?? place?.text('style') ?? usual;
  const explode = place?.get('explode') ?? ['form', 'cookie', 'deepObject', 'multi'].includes(name);
  return { name, explode: explode === true, separator: SEPARATORS.get(name) ?? ',' };
}

/** Reads one value from a query, cookies or a form. With `maySpread`, an object's keys may be fields of their own. */
function readField(
  fields: Sent,
  name: string,
  schemas: readonly Schema[],
  style: Style,
  maySpread: boolean,
): Read | undefined {
  const all = withInner(schemas, everyBranch);
  const own = under(fields, name);
  const taken = own.map(([rest]) => name + rest);
  if (own.length === 0) {
    if (!maySpread || !style.explode || style.name === 'deepObject' || !mayBe('object', all))
      return undefined;

    const isFree = !all.some(({ rules }) => rules.properties);
    const spread = fields.filter(
      ([field]) =>
        isFree || all.some((it) => schemasUnder(it, keyOf(field)).some((inner) => !inner.refusesAll)),
    );
    const nested = spread.map(
      ([field, value]) => [`[${keyOf(field)}]${field.slice(keyOf(field).length)}`, value] as const,
    );
    return spread.length > 0
      ? { value: fromText(nested, schemas), taken: spread.map(([field]) => field) }
      : undefined;
  }
  const isJoined = !style.explode && style.name !== 'deepObject' && mayBeStructure(all);
  if (!isJoined || own.some(([rest, value]) => rest !== '' || typeof value !== 'string'))
    return { value: fromText(own, schemas, maySpread ? 'in a style' : 'may be JSON'), taken };
  if (own.length === 1) return { value: split(own[0]![1] as string, schemas, style.separator, false), taken };
  const fault = `it was sent ${own.length} times, but takes one value with ${JSON.stringify(style.separator)} between the items`;
  return { fault, taken };
}

/** Reads a parameter from the one text of a path's variable or a header. */
function readText({ name, schema, place, contentType }: Parameter, text: string): Read {
  const taken = [name];
  if (contentType !== undefined) {
    if (!/json/.test(contentType)) return { value: fromText([['', text]], [schema]), taken };
    const json = parseJSON(text);
    if (json.cause !== undefined && json.undecided)
      throw place.error(json.cause.replace('the body', 'its value'));
    return json.cause === undefined
      ? { value: json.value.root, taken }
      : { fault: json.cause.replace('the body', 'it'), taken };
  }
  const { name: style, explode, separator } = styleOf(place, 'simple');
  const isObject = mayBe('object', withInner([schema], everyBranch));
  const start = startInStyle(style, explode && isObject ? undefined : name);
  if (!text.startsWith(start) && `${text}=` !== start)
    return {
      fault: `in the style ${style} it starts with "${start}", but it is ${JSON.stringify(text)}`,
      taken,
    };
  return {
    value: split(text.slice(start.length), [schema], (explode && start) || separator, explode),
    taken,
  };
}

/** An exploded object has its own keys in the place of the name. */
function startInStyle(style: string, name: string | undefined): string {
  if (style === 'label') return '.';
  if (style !== 'matrix') return '';
  return name === undefined ? ';' : `;${name}=`;
}

/** One text as an array or an object, if that is what the schemas want. */
function split(text: string, schemas: readonly Schema[], separator: string, hasEquals: boolean): unknown {
  const all = withInner(schemas, everyBranch);
  const pieces = text === '' ? [] : text.split(separator);
  const readings: unknown[] = [];
  if (mayBe('array', all)) {
    const itemSchemas = (i: number): Schema[] => all.flatMap((it) => schemasUnder(it, i));
    readings.push(pieces.map((piece, i) => fromText([['', piece]], itemSchemas(i))));
  }
  const flat = hasEquals ? pieces.flatMap((piece) => piece.split(/=(.*)/s, 2)) : pieces;
  if (mayBe('object', all) && flat.length % 2 === 0) {
    const pairs = flat.flatMap((key, i) => (i % 2 === 0 ? [[`[${key}]`, flat[i + 1]!] as const] : []));
    readings.push(fromText(pairs, schemas));
  }
  readings.push(fromText([['', text]], schemas));
  return readings.find((reading) => schemas.some((schema) => fits(schema, reading))) ?? readings[0];
}
