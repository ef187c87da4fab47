import { type Endpoint, endpointOfURL, addressOf, isLoopback, isWebMock, originOf } from '../intercept/endpoint.js';
import { connectDirectly } from '../intercept/client-sockets.js';
import { greeting } from '../intercept/entrance.js';
import type { Network } from '../intercept/network.js';
import { CallSite } from '../../platform/call-site.js';
import { ignore } from '../../platform/kinds.js';
import { folderOfRun } from './current-run.js';
import type { BrowserProxy } from './browser-proxy.js';
import { newId } from './run-folder.js';

/** Makes a test's server known to the apps of the run and to the browser's proxy. Returns what undoes that. */
export function joinRun(network: Network, proxy: BrowserProxy, baseURL: string | undefined): () => void {
  const id = newId();
  const folder = folderOfRun();
  const entrance = network.openEntrance(id);
  const site = new CallSite(joinRun);
  for (const origin of [...(folder?.apps().values() ?? [])].flat()) network.keep(origin, site);

  network.onChange = () => {
    folder?.setTest(id, { port: entrance.port, origins: network.intercepted });
    proxy.dropStale();
  };
  network.onChange();

  const base = endpointOfURL(baseURL ?? '');
  const isLocal = (endpoint: Endpoint): boolean => isLoopback(endpoint.host) && !isWebMock(endpoint);
  const isListed = (endpoint: Endpoint): boolean =>
    isLocal(endpoint) && folder?.isAppPort(endpoint.port) === true;
  // The app may stand behind a server that is not Node.
  const isBase = (endpoint: Endpoint): boolean =>
    folder !== undefined && isLocal(endpoint) && endpoint.port === base?.port;
  proxy.visitor = {
    id,
    isApp: (endpoint) => isListed(endpoint) || isBase(endpoint),
    objectionTo(endpoint) {
      if (!isLocal(endpoint) || isListed(endpoint) || !folder?.lacksApp()) return undefined;
      const problem =
        `The app at ${addressOf(endpoint)} was not started with the variables of appEnv, so its calls would reach the real ` +
        'origins. Stop that server and let Playwright start it: set reuseExistingServer to false, and pass appEnv(…) as env.';
      return problem;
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
    folder?.setTest(id, undefined);
  };
}
