import { declareAllowed } from '../../intercept/allow-list.js';
import { connectDirectly } from '../../intercept/client-sockets.js';
import { type Endpoint, originOf } from '../../intercept/endpoint.js';
import { greeting } from '../../intercept/entrance.js';
import type { AppSettings } from '../../intercept/preload-env.js';
import type { Destination } from '../../intercept/rules.js';
import { CallSite } from '../../../platform/call-site.js';
import { ignore } from '../../../platform/kinds.js';
import { originCovers } from '../../../platform/origin.js';
import { RunFolder } from '../run-folder.js';
import { Causes } from './causes.js';
import { Children, inheritedTest } from './children.js';
import { forwardingNetwork } from './local-server.js';
import { refusalFor } from './refusals.js';

/** Leads each of this process's calls to the listed origins to the test that has caused it. */
export function preloadAsApp(settings: AppSettings): void {
  const folder = new RunFolder(settings.folder);
  const causes = new Causes(folder, inheritedTest(folder));
  const destinationFor = (key: string | undefined, endpoint: Endpoint): Destination => {
    if (key === undefined) return refusalFor('uncaused');
    const test = folder.test(key);
    return test
      ? { port: test.port, preamble: greeting({ key, origin: originOf(endpoint) }) }
      : refusalFor('late');
  };
  const network = forwardingNetwork({ causeOf: (request) => causes.of(request), destinationFor });
  if (settings.intercept.length > 0) network.intercept(settings.intercept, new CallSite(preloadAsApp));

  const report = (problem: string): void => tell(folder, causes.current, problem);
  network.addBlock({
    allows: (endpoint) => !isInterceptedByTest(folder, causes.current, endpoint),
    explain: unlisted,
    report,
  });
  if (settings.block) {
    const allow = settings.block.allow.map((it) =>
      typeof it === 'string' ? it : new RegExp(it.source, it.flags),
    );
    network.addBlock({ allows: declareAllowed({ ...settings.block, allow }), explain: blocked, report });
  }

  causes.watchServers(settings.name);
  causes.watchClients();
  new Children(settings, folder, causes).watch();
}

/** The app would otherwise reach the real origin, with the test believing that it had not. */
function isInterceptedByTest(folder: RunFolder, key: string | undefined, endpoint: Endpoint): boolean {
  const origins = key === undefined ? undefined : folder.test(key)?.origins;
  return origins?.some((origin) => originCovers(origin, originOf(endpoint))) ?? false;
}

function unlisted(origin: string): string {
  return `The app called ${origin}, which the test intercepts but appEnv does not list. Add it to appEnv({ intercept }).`;
}

function blocked(origin: string): string {
  return `blockNetwork refused the app's connection to ${origin}. To stub it, add it to appEnv({ intercept }); to let it through, to blockNetwork's allow.`;
}

/** Fails the test, if there is one that is still running. */
function tell(folder: RunFolder, key: string | undefined, problem: string): void {
  const test = key === undefined ? undefined : folder.test(key);
  if (test && key) connectDirectly(test.port).on('error', ignore).end(greeting({ key, problem })).resume();
  else process.stderr.write(`webmocks: ${problem}\n`);
}
