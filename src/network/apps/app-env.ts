import { type BlockOptions, declareAllowed } from '../intercept/allow-list.js';
import { type AppSettings, preloadEnv } from '../intercept/preload-env.js';
import { requireOptions, wrongArgument } from '../../platform/arguments.js';
import { isRegExp, tagOf, unwrapURL } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { declareOrigin } from '../../platform/origin.js';
import { beginRun, folderOfRun } from './current-run.js';

export const OUTSIDE_TESTS_IS_SYNCHRONOUS =
  'appEnv: outsideTests must be synchronous, since its stubs must stand before the app starts. Await what it needs ' +
  'beforehand, and declare the stubs without `async`.';

/** Runs `outsideTests` on a new server that intercepts these origins, and says how an app reaches that. */
export type ServeOutsideTests = (
  declare: (webMock: unknown) => unknown,
  origins: readonly string[],
) => AppSettings['outside'];

/** The apps that this process was the first to declare. */
const declaredHere = new Set<string>();

/** Checks the options of `appEnv`, lists the app in the run, and gives its variables. */
export function declareApp(options: unknown, serveOutsideTests: ServeOutsideTests): Record<string, string> {
  const given = requireOptions('appEnv: the argument', options, [
    'intercept',
    'blockNetwork',
    'serial',
    'outsideTests',
  ]);
  const intercept = declareOrigins(given.intercept);
  const block = declareBlock(given.blockNetwork);
  const serial = declareSerial(given.serial);
  const outsideTests = declareOutsideTests(given.outsideTests);
  const name = builtin('node:crypto')
    .hash('sha256', JSON.stringify([intercept, block, serial, outsideTests !== undefined]))
    .slice(0, 16);

  const folder = folderOfRun() ?? beginRun();
  // A worker reads the configuration again, and must not run `outsideTests` a second time.
  const earlier = declaredHere.has(name) ? undefined : folder.apps().find((app) => app.name === name);
  if (earlier) return preloadEnv(earlier);

  const outside = outsideTests && serveOutsideTests(outsideTests, intercept);
  const settings: AppSettings = { mode: 'app', folder: folder.path, name, intercept, block, serial, outside };
  declaredHere.add(name);
  folder.addApp(settings);
  return preloadEnv(settings);
}

function declareOrigins(given: unknown): string[] {
  if (!Array.isArray(given))
    throw wrongArgument('appEnv: intercept', 'an array of origins', given, 'Put it in [ ].');
  return given.map((origin) => declareOrigin('appEnv: each origin', origin, { wildcard: true }));
}

function declareBlock(given: unknown = false): AppSettings['block'] {
  if (given === false) return undefined;
  const options = (given === true ? {} : given) as BlockOptions;
  // The options are checked here, where a mistake is the test run's error and not the app's.
  declareAllowed(options);
  const allow = (options.allow ?? []).map((it) =>
    isRegExp(it) ? { source: it.source, flags: it.flags } : (unwrapURL(it) as string),
  );
  return { allow, loopback: options.loopback };
}

function declareSerial(given: unknown = false): boolean {
  if (typeof given !== 'boolean') throw wrongArgument('appEnv: serial', 'true or false', given);
  return given;
}

function declareOutsideTests(given: unknown): ((webMock: unknown) => unknown) | undefined {
  if (given === undefined) return undefined;
  if (tagOf(given) === 'AsyncFunction') throw new TypeError(OUTSIDE_TESTS_IS_SYNCHRONOUS);
  if (tagOf(given) === 'Function') return given as (webMock: unknown) => unknown;
  throw wrongArgument('appEnv: outsideTests', 'a function that declares stubs', given);
}
