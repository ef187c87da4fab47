import { isRecord } from '../../../platform/kinds.js';
import { mediaTypeOf } from '../../../http/request/header-parameters.js';
import type { Body } from '../../../http/response/response-plan.js';
import { formatEvent } from '../../../http/response/server-sent-event.js';
import { writeJSON } from '../../../http/response/write-json.js';
import { writeXML } from '../../../http/response/write-xml.js';
import { everyBranch, schemasUnder, withInner } from '../reading/applicable.js';
import { kindOf } from '../reading/media-types.js';
import type { Media } from '../reading/operation.js';
import type { Schema } from '../reading/schema.js';

const json = (value: unknown): string => writeJSON('The sample', value);

/** An example or a sample as a body of the documented type. */
export function writeSample(media: Media, value: unknown): { body: Body; contentType: string } {
  const contentType = concreteType(media, value);
  if (Buffer.isBuffer(value)) return { body: { type: 'bytes', bytes: value }, contentType };
  return { body: { type: 'text', text: write(media, mediaTypeOf(contentType), value) }, contentType };
}

/** As a header's value, in the style `simple`. */
export function writeHeader(value: unknown, explode: boolean): string {
  if (Array.isArray(value)) return value.join(',');
  return isRecord(value)
    ? Object.entries(value)
        .map((pair) => pair.join(explode ? '=' : ','))
        .join(',')
    : String(value);
}

function concreteType({ type, schema }: Media, value: unknown): string {
  if (!type.includes('*')) return type;
  if (type.startsWith('text/')) return 'text/plain';
  const isBinary = Buffer.isBuffer(value) || schema?.isBinary;
  if (!/^(?:\*|application)\//.test(type)) return type.replace('*', 'octet-stream');
  if (type.includes('*+')) return type.replace('*', 'sample');
  return isBinary ? 'application/octet-stream' : 'application/json';
}

function write(media: Media, type: string, value: unknown): string {
  const kind = kindOf(type);
  if (kind === 'json') return json(value);
  if (typeof value === 'string') return value;
  const items = Array.isArray(value) && (media.schema || !media.itemSchema) ? (value as unknown[]) : [value];
  if (kind === 'lines') return items.map((item) => `${json(item)}\n`).join('');
  if (type === 'text/event-stream') return items.map((item) => formatEvent(eventOf(item, media))).join('');
  if (type.includes('xml')) return writeAsXML(value, media.schema);
  if (type === 'application/x-www-form-urlencoded' && isRecord(value))
    return new URLSearchParams(pairsOf('', value)).toString();
  if (type.startsWith('multipart/')) throw media.place.error(`no sample can be written as ${type}`);
  return json(value);
}

/** An `itemSchema` describes the event. Any other schema describes its data. */
function eventOf(item: unknown, { itemSchema }: Media): unknown {
  return itemSchema && isRecord(item) && 'data' in item ? item : { data: json(item) };
}

function pairsOf(name: string, value: unknown): [string, string][] {
  if (value === null) return [[name, '']];
  if (typeof value !== 'object') return [[name, writeHeader(value, false)]];
  return Object.entries(value).flatMap(([key, inner]) =>
    pairsOf(name === '' ? key : `${name}[${key}]`, inner),
  );
}

function writeAsXML(value: unknown, schema: Schema | undefined): string {
  const schemas = schema ? [schema] : [];
  const componentName = schema?.place.key === 'schema' ? undefined : schema?.place.key;
  const name = (xmlHint(schemas, 'name') ?? componentName ?? 'root') as string;
  return writeXML({ [name]: toXML(value, schemas, 'item') });
}

function xmlHint(schemas: readonly Schema[], key: string): unknown {
  return withInner(schemas, everyBranch)
    .map(({ place }) => place.at('xml').get(key))
    .find((it) => it !== undefined);
}

/** In the form that `withXML` takes. An array here is inside an element of its own. */
function toXML(value: unknown, schemas: readonly Schema[], itemName: string): unknown {
  const all = withInner(schemas, everyBranch);
  const inner = (step: string | number): Schema[] => all.flatMap((it) => schemasUnder(it, step));
  if (Array.isArray(value))
    return {
      [(xmlHint(inner(0), 'name') ?? itemName) as string]: value.map((item, i) =>
        toXML(item, inner(i), 'item'),
      ),
    };
  if (!isRecord(value)) return value ?? '';
  const entries = Object.entries(value).flatMap(([key, item]): [string, unknown][] => {
    const name = (xmlHint(inner(key), 'name') ?? key) as string;
    if (xmlHint(inner(key), 'attribute') === true) return [[`@_${name}`, item]];
    const content = toXML(item, inner(key), name);
    return Array.isArray(item) && xmlHint(inner(key), 'wrapped') !== true
      ? Object.entries(content as object)
      : [[name, content]];
  });
  return Object.fromEntries(entries);
}
