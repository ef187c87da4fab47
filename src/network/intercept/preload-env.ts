import { builtin, ownFolder } from '../../platform/load.js';

/** Holds the settings of the preload, as JSON. */
export const SETTINGS_VARIABLE = 'WEBMOCKS_PRELOAD';

/** What leads every HTTP client of a child to one server. */
export interface ProxySettings {
  readonly mode: 'proxy';
  readonly key: string;
  readonly entrancePort: number;
  readonly proxyPort: number;
}

/** What leads an app's calls to the tests that have caused them. */
export interface AppSettings {
  readonly mode: 'app';
  /** Where the tests of the run are listed. */
  readonly folder: string;
  /** Tells this app from the run's others. */
  readonly name: string;
  readonly intercept: readonly string[];
  readonly block?: { allow: (string | { source: string; flags: string })[]; loopback?: boolean };
  /** Whether every call belongs to the one test that is running. */
  readonly serial: boolean;
  /** The entrance of the server that has the stubs of `outsideTests`. */
  readonly outside?: { readonly key: string; readonly port: number };
}

/** The variables that have a Node process load the preload. Nothing where the package has been bundled away. */
export function preloadEnv(
  settings: ProxySettings | AppSettings,
  nodeOptions = process.env.NODE_OPTIONS ?? '',
): Record<string, string> {
  const folder = ownFolder();
  if (folder === undefined) return {};
  const file = builtin('node:path').join(folder, 'dist', 'preload.cjs');
  const option = `--require "${file.replace(/["\\]/g, '\\$&')}"`;
  // First, so that it is in place for the user's own preloads.
  const NODE_OPTIONS = nodeOptions.includes(option) ? nodeOptions : `${option} ${nodeOptions}`.trimEnd();
  return { NODE_OPTIONS, [SETTINGS_VARIABLE]: JSON.stringify(settings) };
}
