import { declareAllowed } from '../../intercept/allow-list.js';
import { connectDirectly } from '../../intercept/client-sockets.js';
import { type Endpoint, originOf } from '../../intercept/endpoint.js';
import { greeting } from '../../intercept/entrance.js';
import type { Network } from '../../intercept/network.js';
import type { AppSettings } from '../../intercept/preload-env.js';
import { CallSite } from '../../../platform/call-site.js';
import { ignore } from '../../../platform/kinds.js';
import { originCovers } from '../../../platform/origin.js';
import { isAmong } from '../listed-origins.js';
import { RunFolder } from '../run-folder.js';
import { logUnownedProblem } from '../unowned-log.js';
import { type Cause, Causes } from './causes.js';
import { Children, inheritedCause } from './children.js';
import { forwardingNetwork } from './local-server.js';
import { watchClients, watchServers } from './marks.js';
import { SharedConnections } from './shared-connections.js';
import { UnownedCalls } from './unowned-calls.js';

/** Leads each of this process's calls to the listed origins to the test that has caused it. */
export function preloadAsApp(settings: AppSettings): void {
  const folder = new RunFolder(settings.folder);
  folder.addLoaded(settings.name);
  const inherited = inheritedCause(folder);
  const causes = new Causes(
    settings.serial ? () => folder.onlyTest() ?? 'background' : (inContext) => inContext ?? inherited(),
  );

  const unowned = new UnownedCalls(settings, folder);
  const network = forwardingNetwork({
    causeOf: (request) => (request ? causes.whoMade(request) : causes.current),
    destinationFor(cause = 'background', endpoint) {
      const port = folder.portOfTest(cause);
      if (port === undefined) return unowned.destinationFor(cause, endpoint);
      return { port, preamble: greeting({ key: cause, origin: originOf(endpoint) }) };
    },
  });
  if (settings.intercept.length > 0) network.intercept(settings.intercept, new CallSite(preloadAsApp));
  addBlocks(network, settings, folder, causes);

  watchServers(causes, folder, settings.name);
  watchClients(causes, folder);
  // With `serial` the context decides nothing, so no connection can mislead it.
  const connections = settings.serial ? undefined : new SharedConnections(causes, folder);
  connections?.watchSockets();
  new Children(settings, folder, causes, connections).watch();
}

function addBlocks(network: Network, { block }: AppSettings, folder: RunFolder, causes: Causes): void {
  const report = (problem: string): void => reportTo(folder, causes.current, problem);
  // The app would otherwise reach the real origin, with the test believing that it had not.
  const listedForAnyApp = folder.listedOrigins();
  const isInterceptedByTest = (endpoint: Endpoint): boolean =>
    folder.test(causes.current)?.origins.some((origin) => originCovers(origin, originOf(endpoint))) ?? false;
  network.addBlock({
    allows: (endpoint) => !isAmong(listedForAnyApp, endpoint) && !isInterceptedByTest(endpoint),
    explain: unlisted,
    report,
  });

  if (!block) return;
  const allow = block.allow.map((it) => (typeof it === 'string' ? it : new RegExp(it.source, it.flags)));
  network.addBlock({ allows: declareAllowed({ ...block, allow }), explain: blocked, report });
}

function unlisted(origin: string): string {
  return `The app called ${origin}, which the test intercepts but appEnv does not list for this app. Add it to appEnv({ intercept }).`;
}

function blocked(origin: string): string {
  return `blockNetwork refused the app's connection to ${origin}. To stub it, add it to appEnv({ intercept }); to let it through, to blockNetwork's allow.`;
}

/** Fails the test that has caused a problem. If none is running, the tests that fail anyway show the problem. */
function reportTo(folder: RunFolder, cause: Cause, problem: string): void {
  const test = folder.test(cause);
  if (test) {
    connectDirectly(test.port)
      .on('error', ignore)
      .end(greeting({ key: cause, problem }))
      .resume();
    return;
  }
  process.stderr.write(`webmocks: ${problem}\n`);
  logUnownedProblem(folder, problem);
}
