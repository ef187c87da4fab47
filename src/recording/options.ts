import { parseJSONPath } from '../matching/json/json-path.js';
import type { Selector } from '../matching/json/selector.js';
import { requireHeaderName, requireOptions, requireString, wrongArgument } from '../platform/arguments.js';
import { isRecord } from '../platform/kinds.js';
import {
  declareDestination,
  type Destination,
  type PassThroughOptions,
  type Upstream,
} from './pass-through/upstream.js';

export interface RecordingOptions extends PassThroughOptions {
  /** `false` replays and never dials out, `'missing'` adds what the file lacks, `'all'` starts anew. The default is `WEBMOCKS_RECORD`, else `false`. */
  record?: false | 'missing' | 'all';
  /** The real server's base URL. Not needed for an intercepted origin, nor to replay. */
  upstream?: Upstream;
  /** The file holds `{{NAME}}` for each value, and replay puts it back. To replay, a value may be `undefined`. */
  secrets?: Readonly<Record<string, string | undefined>>;
  /** Names, and JSON paths, whose values differ from run to run. */
  ignore?: { query?: readonly string[]; form?: readonly string[]; json?: readonly string[] };
  /** Headers that tell requests apart, such as `X-Amz-Target`. No others count. */
  matchHeaders?: readonly string[];
}

export interface Settings {
  readonly record: false | 'missing' | 'all';
  readonly destination: Destination;
  readonly secrets: ReadonlyMap<string, string | undefined>;
  readonly ignore: {
    readonly query: readonly string[];
    readonly form: readonly string[];
    readonly json: readonly Selector[];
  };
  /** In lower case. */
  readonly matchHeaders: readonly string[];
}

/** A shorter one would be found all over a file. */
export const MIN_SECRET_LENGTH = 4;

export function readSettings(given: unknown): Settings {
  const options = requireOptions('useRecording: the options', given, [
    'record',
    'upstream',
    'ca',
    'secrets',
    'ignore',
    'matchHeaders',
  ]);
  const record = readMode(options.record);
  const ignore = requireOptions('useRecording: ignore', options.ignore ?? {}, ['query', 'form', 'json']);
  return {
    record,
    // In replay it is often an environment variable that is not set.
    destination: declareDestination(
      'useRecording',
      record ? options.upstream : options.upstream || undefined,
      { ca: options.ca },
    ),
    secrets: readSecrets(options.secrets ?? {}, record !== false),
    ignore: {
      query: names('ignore.query', ignore.query),
      form: names('ignore.form', ignore.form),
      json: names('ignore.json', ignore.json).map((path) => parseJSONPath(path, true)),
    },
    matchHeaders: names('matchHeaders', options.matchHeaders).map((name) =>
      requireHeaderName('useRecording: matchHeaders', name).toLowerCase(),
    ),
  };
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
