import { parsePath, type Segment } from '../../core/matching/path-pattern.js';
import { parseJSONPath } from '../../core/matching/json/json-path.js';
import type { Selector } from '../../core/matching/json/selector.js';
import { requireHeaderName, requireOptions, requireString, wrongArgument } from '../../platform/arguments.js';
import { isRecord } from '../../platform/kinds.js';
import {
  declareDestination,
  type Destination,
  type PassThroughOptions,
  type Upstream,
} from './pass-through/upstream.js';
import { MIN_SECRET_LENGTH } from './secrets/secret-finder.js';

/** Names of headers and fields, and JSON paths. `headers` also covers cookies, and `form` the elements of XML. */
interface Places {
  headers?: readonly string[];
  query?: readonly string[];
  form?: readonly string[];
  json?: readonly string[];
}

export interface RecordingOptions extends PassThroughOptions {
  /** `false` replays and never dials out, `'missing'` adds what the file lacks, `'all'` starts anew. The default is `WEBMOCKS_RECORD`, else `false`. */
  record?: false | 'missing' | 'all';
  /** The real server's base URL. Not needed for an intercepted origin, nor to replay. */
  upstream?: Upstream;
  /** The file holds `{{NAME}}` for each value, and replay puts it back. To replay, a value may be `undefined`. */
  secrets?: Readonly<Record<string, string | undefined>>;
  /** What is never taken for a secret. */
  keep?: Places;
  /** What is always taken for one. */
  remove?: Places;
  /** Names, JSON paths, and paths such as `'/orders/:id'`, whose values differ from run to run. */
  ignore?: {
    query?: readonly string[];
    form?: readonly string[];
    json?: readonly string[];
    path?: readonly string[];
  };
  /** Headers that tell requests apart, beside `X-Amz-Target`, `SOAPAction`, `Range` and `x-ms-range`. */
  matchHeaders?: readonly string[];
  /** Makes `verify()` fail if an entry of the file was never asked for. */
  requireAll?: boolean;
}

export interface JSONPath extends Selector {
  readonly source: string;
}

export interface Names {
  /** In lower case. */
  readonly headers: readonly string[];
  readonly query: readonly string[];
  readonly form: readonly string[];
  readonly json: readonly JSONPath[];
}

/** A path with parameters, such as `/orders/:id`. */
export interface Template {
  readonly source: string;
  readonly segments: readonly Segment[];
}

export interface Settings {
  readonly record: false | 'missing' | 'all';
  readonly destination: Destination;
  readonly secrets: ReadonlyMap<string, string | undefined>;
  readonly keep: Names;
  readonly remove: Names;
  readonly ignore: Names & { readonly path: readonly Template[] };
  /** In lower case. */
  readonly matchHeaders: readonly string[];
  readonly requireAll: boolean;
}

const PLACES = ['headers', 'query', 'form', 'json'] as const;

export function readSettings(given: unknown): Settings {
  const options = requireOptions('useRecording: the options', given, [
    'record',
    'upstream',
    'ca',
    'secrets',
    'ignore',
    'matchHeaders',
    'keep',
    'remove',
    'requireAll',
  ]);
  const { requireAll = false } = options;
  if (typeof requireAll !== 'boolean')
    throw wrongArgument('useRecording: requireAll', 'true or false', requireAll);
  const record = readMode(options.record);
  const ignore = requireOptions('useRecording: ignore', options.ignore ?? {}, [
    'query',
    'form',
    'json',
    'path',
  ]);
  return {
    record,
    // In replay it is often an environment variable that is not set.
    destination: declareDestination(
      'useRecording',
      record ? options.upstream : options.upstream || undefined,
      { ca: options.ca },
    ),
    secrets: readSecrets(options.secrets ?? {}, record !== false),
    keep: readNames('keep', requireOptions('useRecording: keep', options.keep ?? {}, PLACES)),
    remove: readNames('remove', requireOptions('useRecording: remove', options.remove ?? {}, PLACES)),
    ignore: { ...readNames('ignore', ignore), path: names('ignore.path', ignore.path).map(readTemplate) },
    matchHeaders: headerNames('matchHeaders', options.matchHeaders),
    requireAll,
  };
}

function readNames(option: string, given: Partial<Record<keyof Names, unknown>>): Names {
  return {
    headers: headerNames(`${option}.headers`, given.headers),
    query: names(`${option}.query`, given.query),
    form: names(`${option}.form`, given.form),
    json: names(`${option}.json`, given.json).map(readJSONPath),
  };
}

export function readJSONPath(source: string): JSONPath {
  const selector = parseJSONPath(source, true);
  return {
    source,
    select: (document) => selector.select(document),
    reach: (document) => selector.reach(document),
  };
}

function headerNames(option: string, given: unknown): string[] {
  return names(option, given).map((name) => requireHeaderName(`useRecording: ${option}`, name).toLowerCase());
}

function readTemplate(source: string): Template {
  const pattern = parsePath(source.startsWith('/') ? source : `/${source}`);
  if (pattern.type === 'template' && !source.includes('?')) return { source, segments: pattern.segments };
  throw wrongArgument(
    'useRecording: each entry of ignore.path',
    "a path with a parameter, such as '/orders/:id'",
    source,
  );
}

function readMode(given: unknown): Settings['record'] {
  const fromEnvironment = /^(?:false|0|)$/.test(process.env.WEBMOCKS_RECORD ?? '')
    ? false
    : process.env.WEBMOCKS_RECORD;
  const mode = given ?? fromEnvironment;
  if (mode === false || mode === 'missing' || mode === 'all') return mode;
  throw wrongArgument(
    given === undefined ? 'WEBMOCKS_RECORD' : 'useRecording: record',
    "false, 'missing' or 'all'",
    mode,
  );
}

// No value goes into a message.
function readSecrets(given: unknown, recording: boolean): Settings['secrets'] {
  if (!isRecord(given)) throw new TypeError('useRecording: secrets must be an object of names and values.');
  const entries = Object.entries(given).map(([name, value]) => {
    if (!/^[A-Za-z_][\w-]*$/.test(name))
      throw new TypeError("useRecording: a secret's name takes only letters, digits, _ and -.");
    if (!recording && (value === undefined || value === '')) return [name, undefined] as const;
    if (typeof value === 'string' && (!recording || value.length >= MIN_SECRET_LENGTH))
      return [name, value] as const;
    throw new TypeError(
      `useRecording: to record, the secret ${name} must be a string of at least ${MIN_SECRET_LENGTH} characters. Is its variable set?`,
    );
  });
  return new Map(entries);
}

function names(option: string, given: unknown = []): string[] {
  if (!Array.isArray(given))
    throw wrongArgument(`useRecording: ${option}`, 'an array', given, 'Put it in [ ].');
  return Array.from(given, (name) => requireString(`useRecording: each entry of ${option}`, name));
}
