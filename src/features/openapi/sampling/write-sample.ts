import { isRecord } from '../../../platform/kinds.js';
import { mediaTypeOf } from '../../../http/request/header-parameters.js';
import type { Body } from '../../../http/response/response-plan.js';
import { formatEvent } from '../../../http/response/server-sent-event.js';
import { writeJSON } from '../../../http/response/write-json.js';
import { kindOf, RECORD_SEPARATOR } from '../reading/media-types.js';
import type { Media } from '../reading/operation.js';
import { writeXMLSample } from './write-xml-sample.js';

const json = (value: unknown): string => writeJSON('The sample', value);

/** An example or a sample as a body of the documented type. */
export function writeSample(media: Media, value: unknown): { body: Body; contentType: string } {
  const contentType = concreteType(media, value);
  if (Buffer.isBuffer(value)) return { body: { type: 'bytes', bytes: value }, contentType };
  return { body: { type: 'text', text: write(media, mediaTypeOf(contentType), value) }, contentType };
}

/** A value as the text of a header, in the style `simple`. */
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
  const items: unknown[] = Array.isArray(value) ? value : [value];
  if (kind === 'records') return items.map((item) => `${RECORD_SEPARATOR}${json(item)}\n`).join('');
  if (kind === 'lines') return items.map((item) => `${json(item)}\n`).join('');
  if (type === 'text/event-stream') return items.map((item) => formatEvent(eventOf(item, media))).join('');
  if (type.includes('xml')) return writeXMLSample(value, media);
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
