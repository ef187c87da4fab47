import type { FullConfig } from '@playwright/test';
import { reportMissingApps, type WebServer } from '../network/apps/missing-apps.js';
import type { RunFolder } from '../network/apps/run-folder.js';

/** Throws if the run is not what `appEnv` needs, before a test or a hook can cause a call. */
export function checkRun(config: FullConfig, folder: RunFolder): void {
  if (config.workers > 1 && folder.apps().some(({ serial }) => serial)) {
    throw new Error(
      `appEnv({ serial: true }) needs one worker, but Playwright has ${config.workers}. Set workers: 1. To run tests ` +
        'side by side, use --shard, and give each shard an app of its own.',
    );
  }
  const reports = reportMissingApps(webServersIn(config), folder);
  if (reports.length > 0) throw new Error(reports.join('\n\n'));
}

/** Where there is a list of servers, `config.webServer` is `null`, and only Playwright's inner configuration has them. */
function webServersIn(config: FullConfig): readonly WebServer[] {
  if (config.webServer) return [config.webServer];
  const inner = Object.getOwnPropertySymbols(config).map(
    (key) => Reflect.get(config, key) as { webServers?: WebServer[] } | undefined,
  );
  return inner.find((it) => Array.isArray(it?.webServers))?.webServers ?? [];
}
