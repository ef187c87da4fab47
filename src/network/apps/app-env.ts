import { type BlockOptions, declareAllowed } from '../intercept/allow-list.js';
import { type AppSettings, preloadEnv } from '../intercept/preload-env.js';
import { refuseExtra, requireOptions, wrongArgument } from '../../platform/arguments.js';
import { isRegExp, unwrapURL } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { declareOrigin } from '../../platform/origin.js';
import { RunFolder } from './run-folder.js';

export interface AppOptions {
  /** The origins whose calls go to the test that has caused them. */
  intercept: readonly (string | { readonly href: string })[];
  /** Refuses the app's other connections, as `webMock.blockNetwork` does. */
  blockNetwork?: boolean | BlockOptions;
}

/** Playwright reads its configuration again in each worker, and those inherit this from the first process. */
const FOLDER_VARIABLE = 'WEBMOCKS_RUN';

/**
 * Environment variables for a Node app server. Its calls to these origins then reach the `webMock` of the test that caused them.
 * @example webServer: { command: 'npm start', port: 3000, env: appEnv({ intercept: ['https://api.example.test'] }) }
 */
export function appEnv(options: AppOptions, ...none: []): Record<string, string> {
  refuseExtra('appEnv', none);
  const given = requireOptions('appEnv: the argument', options, ['intercept', 'blockNetwork']);
  if (!Array.isArray(given.intercept))
    throw wrongArgument('appEnv: intercept', 'an array of origins', given.intercept, 'Put it in [ ].');
  const intercept = given.intercept.map((origin) =>
    declareOrigin('appEnv: each origin', origin, { wildcard: true }),
  );
  const block = declareBlock(given.blockNetwork);
  const name = builtin('node:crypto')
    .hash('sha256', JSON.stringify([intercept, block]))
    .slice(0, 16);
  const folder = folderOfRun() ?? makeFolder();
  folder.addApp(name, intercept);
  return preloadEnv({ mode: 'app', folder: folder.path, name, intercept, block });
}

/** Nothing, if `appEnv` has not been called. */
export function folderOfRun(): RunFolder | undefined {
  const path = process.env[FOLDER_VARIABLE];
  return path && builtin('node:fs').existsSync(path) ? new RunFolder(path) : undefined;
}

function makeFolder(): RunFolder {
  const fs = builtin('node:fs');
  const path = fs.mkdtempSync(builtin('node:path').join(builtin('node:os').tmpdir(), 'webmocks-run-'));
  process.env[FOLDER_VARIABLE] = path;
  process.once('exit', () => fs.rmSync(path, { recursive: true, force: true }));
  return new RunFolder(path);
}

function declareBlock(given: unknown = false): AppSettings['block'] {
  if (given === false) return undefined;
  const options = (given === true ? {} : given) as BlockOptions;
  // Here, where a mistake is the test run's error and not the app's.
  declareAllowed(options);
  const allow = (options.allow ?? []).map((it) =>
    isRegExp(it) ? { source: it.source, flags: it.flags } : (unwrapURL(it) as string),
  );
  return { allow, loopback: options.loopback };
}
