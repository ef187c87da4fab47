import { connectDirectly } from '../intercept/client-sockets.js';
import { type Endpoint, endpointOfURL, addressOf, originOf } from '../intercept/endpoint.js';
import { greeting } from '../intercept/entrance.js';
import type { Network } from '../intercept/network.js';
import { CallSite } from '../../platform/call-site.js';
import { ignore } from '../../platform/kinds.js';
import type { Undo } from '../../platform/undo.js';
import type { BrowserProxy } from './browser-proxy.js';
import { folderOfRun, isAppOfRun, isLocalServer } from './current-run.js';
import { lacksVariables } from './missing-apps.js';
import { newId } from './run-folder.js';

/** Makes a test's server known to the apps of the run and to the browser's proxy. */
export function joinRun(network: Network, proxy: BrowserProxy, baseURL: string | undefined): Undo {
  const id = newId();
  const folder = folderOfRun();
  const apps = folder?.apps() ?? [];
  const isSerial = apps.some(({ serial }) => serial);
  const entrance = network.openEntrance(id);
  const site = new CallSite(joinRun);
  for (const origin of apps.flatMap(({ intercept }) => intercept)) network.keep(origin, site);

  network.onChange = () => {
    folder?.setTest(id, { port: entrance.port, origins: network.intercepted });
    proxy.dropStale();
  };
  network.onChange();
  if (isSerial) folder?.setOnlyTest(id);

  const base = endpointOfURL(baseURL ?? '');
  // The app may stand behind a server that is not Node.
  const isBase = (endpoint: Endpoint): boolean =>
    folder !== undefined && isLocalServer(endpoint) && endpoint.port === base?.port;
  proxy.visitor = {
    id,
    isApp: (endpoint) => isAppOfRun(endpoint) || isBase(endpoint),
    objectionTo(endpoint) {
      const mayBeMissingApp = isLocalServer(endpoint) && !isAppOfRun(endpoint) && folder?.lacksApp();
      return mayBeMissingApp ? lacksVariables(`The app at ${addressOf(endpoint)}`) : undefined;
    },
    report: (problem) => network.report(problem),
    serve: (socket, endpoint) => entrance.serve(socket, endpoint),
    connect(endpoint) {
      const socket = connectDirectly(entrance.port);
      socket.write(greeting({ key: id, origin: originOf(endpoint) }));
      return socket;
    },
  };

  return () => {
    network.onChange = ignore;
    proxy.visitor = undefined;
    if (isSerial) folder?.setOnlyTest(undefined);
    folder?.setTest(id, undefined);
  };
}
