import { type AppSettings, type ProxySettings, SETTINGS_VARIABLE } from '../intercept/preload-env.js';
import { preloadAsApp } from './preload/as-app.js';
import { preloadAsChild } from './preload/as-child.js';

/** Runs before the first line of a process or a thread that has the variables of `appEnv` or `proxyEnv`. */
export function preload(): void {
  const settings = JSON.parse(process.env[SETTINGS_VARIABLE] ?? 'null') as AppSettings | ProxySettings | null;
  if (settings?.mode === 'app') preloadAsApp(settings);
  if (settings?.mode === 'proxy') preloadAsChild(settings);
}
