import type { Element } from '@xmldom/xmldom';
import { escapeControls } from '../../platform/characters.js';
import { isRecord } from '../../platform/kinds.js';
import { readForm } from '../../http/request/form-body.js';
import { mediaTypeOf } from '../../http/request/header-parameters.js';
import { readJSON, wholeJSON } from '../../http/request/json-body.js';
import { operationOf } from '../../http/request/operation.js';
import { escapeByte } from '../../http/request/percent-encoding.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { looksBinary } from '../../http/request/request-summary.js';
import { contentTypeOf, readText } from '../../http/request/text-body.js';
import { type Fields, readQuery, valuesNamed } from '../../http/request/url-encoded.js';
import { childElements, readXML } from '../../http/request/xml-body.js';
import { textIn } from '../../http/request/xml-text.js';

// A condition that would not fit is left out, never shortened: the stub must still match.
const MAX_PART_BYTES = 900;
const MAX_FIELDS = 12;

/** Names whose value changes with each run, or with each release of a client. */
const VOLATILE =
  /^(?:_|t|ts|cb|rand(?:om)?|cache_?buster|x-amz-(?:date|credential|security-token)|client_?(?:library|(?:request_?)?token)|.*(?:timestamp|nonce|signature|idempotency_?(?:key|token)|(?:client|sdk|lib|library)[_-]?version))$/i;

/** One line of code that declares a stub for this request. */
export function stubToPaste(request: RequestRecord): string {
  const query = fieldConditions('withQueryParam', request.read(readQuery));
  const operation = operationOf(request);
  const header = operation ? `.withHeader(${quote(operation.header)}, ${quote(operation.value)})` : '';
  const conditions = [header, query, bodyConditionsOrNone(request)].filter(fits).join('');
  const answer = request.isHandshake ? 'toAcceptWebSocket()' : 'toRespond(200)';
  return `webMock.stubRequest(${quote(request.method)}, ${pathCode(request.path)})${conditions}.${answer};`;
}

export function fits(code: string): boolean {
  return Buffer.byteLength(code) <= MAX_PART_BYTES;
}

function pathCode(path: string): string {
  const code = quote(path.replace(/[*{}#\x80-\xff]|(?<=\/):/g, escapeByte));
  return path.startsWith('/') && fits(code) ? code : "'*'";
}

export function bodyConditionsOrNone(request: RequestRecord): string {
  try {
    return bodyConditions(request);
  } catch {
    // A parser that cannot be loaded must not cost the 501. The stub matches without these.
    return '';
  }
}

function bodyConditions(request: RequestRecord): string {
  if (request.body.length === 0 || request.body.length > 64 * 1024) return '';
  const type = mediaTypeOf(contentTypeOf(request));
  const json = wholeJSON(request.read(readJSON));
  if (json.cause === undefined && typeof json.value.root === 'object') {
    const whole = valueCode(json.value.root);
    const stable = valueCode(withoutVolatile(json.value.root));
    if (!whole.includes('1e999'))
      return `.${stable === whole ? 'withJSONBody' : 'withJSONIncluding'}(${stable})`;
  }
  if (type === 'application/x-www-form-urlencoded' || type.startsWith('multipart/')) {
    const form = request.read(readForm);
    return form.cause === undefined ? fieldConditions('withFormData', form.value) : '';
  }
  const text = request.read(readText);
  if (text.cause !== undefined || looksBinary(text.value)) return '';
  const xml = /^\s*</.test(text.value) ? request.read(readXML) : undefined;
  if (xml && xml.cause === undefined)
    return xmlConditions(xml.value.documentElement!, '').slice(0, 6).join('');
  return `.withBody(${quote(text.value)})`;
}

export function withoutVolatile(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutVolatile);
  if (!isRecord(value)) return value;
  const isVolatile = (key: string): boolean => VOLATILE.test(key) || (key === 'id' && 'jsonrpc' in value);
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => (isVolatile(key) ? [] : [[key, withoutVolatile(item)]])),
  );
}

/** One for each element that holds only text. A SOAP header has credentials and times, and is left out. */
function xmlConditions(element: Element, parent: string): string[] {
  const name = element.localName!;
  if (!/^\w+$/.test(name) || VOLATILE.test(name) || `${parent}/${name}` === '/Envelope/Header') return [];
  const path = `${parent}/${name}`;
  const children = childElements(element);
  if (children.length > 0) return children.flatMap((child) => xmlConditions(child, path));
  const text = textIn(element);
  return [`.withXML(${quote(path)}${text === '' ? '' : `, ${quote(text)}`})`];
}

function fieldConditions(call: string, fields: Fields<unknown>): string {
  const names = [...new Set(fields.map(([name]) => name))]
    .filter((name) => !VOLATILE.test(name))
    .slice(0, MAX_FIELDS);
  return names
    .map((name) => {
      const values = valuesNamed(fields, name);
      if (values.some(isRecord)) return `.withFile(${quote(name)})`;
      return `.${call}(${quote(name)}, ${valueCode(values.length === 1 ? values[0] : values)})`;
    })
    .join('');
}

export function valueCode(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  // A number too large for a double cannot be declared; the caller looks for this spelling.
  if (typeof value === 'number' && !Number.isFinite(value)) return '1e999';
  if (Array.isArray(value)) return `[${value.map(valueCode).join(', ')}]`;
  if (!isRecord(value)) return String(value);
  const entries = Object.entries(value).map(([key, item]) => `${keyCode(key)}: ${valueCode(item)}`);
  return entries.length === 0 ? '{}' : `{ ${entries.join(', ')} }`;
}

function keyCode(key: string): string {
  if (key === '__proto__') return "['__proto__']";
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : quote(key);
}

function quote(text: string): string {
  return `'${escapeControls(text.replace(/['\\]/g, '\\$&')).replaceAll('<', '\\x3c')}'`;
}
