import { type BlockOptions, declareAllowed } from '../intercept/allow-list.js';
import { type AppSettings, preloadEnv } from '../intercept/preload-env.js';
import { refuseExtra, requireOptions, wrongArgument } from '../../platform/arguments.js';
import { isRegExp, unwrapURL } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { declareOrigin } from '../../platform/origin.js';
import { beginRun, folderOfRun } from './current-run.js';

export interface AppOptions {
  /** The origins whose calls go to the test that has caused them. */
  intercept: readonly (string | { readonly href: string })[];
  /** Refuses the app's other connections, as `webMock.blockNetwork` does. */
  blockNetwork?: boolean | BlockOptions;
}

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
  const folder = folderOfRun() ?? beginRun();
  folder.addApp(name, intercept);
  return preloadEnv({ mode: 'app', folder: folder.path, name, intercept, block });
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
