import { type Location, valueAt } from '../../../core/matching/json/selector.js';
import { readJSON } from '../../../http/request/json-body.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { isContainer } from '../../../platform/kinds.js';
import { optionCode, pathForAllItems } from '../option-code.js';
import type { Settings } from '../options.js';
import { documentIn } from '../recorded-exchange.js';
import type { EntryRequest } from './entry-request.js';
import { type Aspect, contentReader } from './request-content.js';
import { hasSlot } from './slots.js';

/** With more differences than this, it is another request. */
const MAX_DIFFERENCES = 6;

/** The option `ignore` with which a request would match a recorded one. Nothing, if that option cannot do it. */
export function ignoreAdvice(
  recorded: EntryRequest,
  request: RequestRecord,
  settings: Settings,
): string[] | undefined {
  const read = contentReader(settings);
  const old = read(recorded.request);
  const sent = read(request);
  if (request.method !== recorded.request.method || 'cause' in old.body || 'cause' in sent.body)
    return undefined;
  const path = templatesFor(recorded.request.canonicalPath, request.canonicalPath);
  const body = recorded.knowsBody ? namesInBody(old.body, sent.body) : {};
  if (!path || !body || differences(old.headers.value, sent.headers.value).length > 0) return undefined;

  const query = differences(old.query.value, sent.query.value).map(fieldName);
  const { form = [], json: paths = [] } = body;
  const json = hasSeveralLines(request) ? paths.map((it) => it.replace('$[*]', '$')) : paths;
  return adviceFor({ path, query, form, json }, settings);
}

function adviceFor(
  { path, query, form, json }: Record<'path' | 'query' | 'form' | 'json', string[]>,
  settings: Settings,
): string[] | undefined {
  const count = new Set([...path, ...query, ...form, ...json]).size;
  if (count === 0 || count > MAX_DIFFERENCES) return undefined;
  const { ignore } = settings;
  const code = optionCode('ignore', {
    path: [...ignore.path.map(({ source }) => source), ...path],
    query: [...ignore.query, ...query],
    form: [...ignore.form, ...form],
    json: [...ignore.json.map(({ source }) => source), ...json],
  });
  return [
    'If the whole of each value that differs may change from run to run, as a time does, give useRecording this option:',
    `  ${code}`,
  ];
}

/** Such a body is compared as a list, but a path is applied to each of its lines. */
function hasSeveralLines(request: RequestRecord): boolean {
  const json = request.read(readJSON);
  return json.cause === undefined && (json.value.lines?.root.length ?? 1) > 1;
}

/** No template for equal paths, and one for paths that differ only in ids. */
function templatesFor(recorded: string, sent: string): string[] | undefined {
  const old = recorded.split('/');
  const segments = sent.split('/');
  if (old.length !== segments.length) return undefined;
  const differing = [...old.keys()].filter((i) => old[i] !== segments[i] && !hasSlot(old[i] ?? ''));
  if (differing.length === 0) return [];
  if (!differing.every((i) => /\d/.test(`${old[i]}${segments[i]}`))) return undefined;
  // A segment that is a secret must not be printed, so it becomes a parameter too.
  const template = old.map((segment, i) => (differing.includes(i) || hasSlot(segment) ? `:id${i}` : segment));
  return [template.join('/').replace(/:id\d+/, ':id')];
}

function namesInBody(old: Aspect, sent: Aspect): { form?: string[]; json?: string[] } | undefined {
  const locations = differences(old.value, sent.value);
  if (locations.length === 0) return {};
  if (old.kind !== sent.kind || old.kind === 'body' || locations.some(({ length }) => length === 0))
    return undefined;
  if (old.kind === 'json') return { json: locations.map(pathForAllItems) };
  if (old.kind !== 'xml') return namesInForm(old.value, sent.value, locations);
  const names = locations.map(xmlName);
  return names.includes('') ? undefined : { form: names };
}

/** Where a field holds JSON, only what differs inside it is named, so that the rest of it still counts. */
function namesInForm(old: unknown, sent: unknown, locations: Location[]): { form: string[]; json: string[] } {
  const form: string[] = [];
  const json: string[] = [];
  for (const location of locations) {
    const [before, after] = [old, sent].map((fields) => {
      const value = valueAt(fields, location);
      return typeof value === 'string' ? documentIn(value) : undefined;
    });
    const inside = before && after ? differences(before.root, after.root) : [];
    if (inside.length > 0 && inside.every(({ length }) => length > 0))
      json.push(...inside.map(pathForAllItems));
    else form.push(fieldName(location));
  }
  return { form, json };
}

function fieldName([name]: Location): string {
  return String(name);
}

/** The name of the attribute, or of the element whose text differs. `''` if the structure differs. */
function xmlName(location: Location): string {
  const [element = '', last = ''] = location.slice(-2).map(String);
  if (last === 'text') return element;
  return last.startsWith('@') && last !== '@xmlns' ? last.replace(/^@(?:\{.*\})?/, '') : '';
}

/** Where two values differ. A placeholder counts as equal to anything. */
function differences(old: unknown, sent: unknown, at: Location = []): Location[] {
  if (old === sent || (typeof old === 'string' && hasSlot(old) && sent !== undefined)) return [];
  if (!isContainer(old) || !isContainer(sent) || lengthOf(old) !== lengthOf(sent)) return [at];
  const keys = new Set([...Object.keys(old), ...Object.keys(sent)]);
  return [...keys].flatMap((key) =>
    differences(old[key], sent[key], [...at, Array.isArray(old) ? Number(key) : key]),
  );
}

function lengthOf(container: object): number | undefined {
  return Array.isArray(container) ? container.length : undefined;
}
