import { isRecord } from '../platform/kinds.js';
import { readForm } from '../request/form-body.js';
import { mediaTypeOf } from '../request/header-parameters.js';
import { readJSON } from '../request/json-body.js';
import { escapeByte } from '../request/percent-encoding.js';
import type { RequestRecord } from '../request/request-record.js';
import { looksBinary } from '../request/request-summary.js';
import { contentTypeOf, readText } from '../request/text-body.js';
import { type Fields, readQuery, valuesNamed } from '../request/url-encoded.js';
import { escapeControls } from './text.js';

// A condition that would not fit is left out, never shortened: the stub must still match.
const MAX_PART_BYTES = 900;
const MAX_FIELDS = 12;

/** One line of code that declares a stub for this request. */
export function stubToPaste(request: RequestRecord): string {
  const query = fieldConditions('withQueryParam', request.read(readQuery));
  const conditions = [query, bodyConditions(request)].filter(fits).join('');
  return `webMock.stubRequest(${quote(request.method)}, ${pathCode(request.path)})${conditions}.toRespond(200);`;
}

function fits(code: string): boolean {
  return Buffer.byteLength(code) <= MAX_PART_BYTES;
}

function pathCode(path: string): string {
  const code = quote(path.replace(/[*{}#\x80-\xff]|(?<=\/):/g, escapeByte));
  return path.startsWith('/') && fits(code) ? code : "'*'";
}

function bodyConditions(request: RequestRecord): string {
  if (request.body.length === 0 || request.body.length > 64 * 1024) return '';
  const type = mediaTypeOf(contentTypeOf(request));
  const json = request.read(readJSON);
  if (json.cause === undefined && typeof json.value.root === 'object') {
    const code = valueCode(json.value.root);
    if (!code.includes('1e999')) return `.withJSONBody(${code})`;
  }
  if (type === 'application/x-www-form-urlencoded' || type.startsWith('multipart/')) {
    const form = request.read(readForm);
    return form.cause === undefined ? fieldConditions('withFormData', form.value) : '';
  }
  const text = request.read(readText);
  return text.cause !== undefined || looksBinary(text.value) ? '' : `.withBody(${quote(text.value)})`;
}

function fieldConditions(call: string, fields: Fields<unknown>): string {
  const names = [...new Set(fields.map(([name]) => name))].slice(0, MAX_FIELDS);
  return names
    .map((name) => {
      const values = valuesNamed(fields, name);
      if (values.some(isRecord)) return `.withFile(${quote(name)})`;
      return `.${call}(${quote(name)}, ${valueCode(values.length === 1 ? values[0] : values)})`;
    })
    .join('');
}

function valueCode(value: unknown): string {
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
  return `'${escapeControls(text.replace(/['\\]/g, '\\$&'))}'`;
}
