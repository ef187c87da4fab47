import { type Endpoint, endpointOfURL, isWebMock, originOf } from '../../intercept/endpoint.js';
import { greeting } from '../../intercept/entrance.js';
import { patchMethod } from '../../../platform/patches.js';
import type { ProxySettings } from '../../intercept/preload-env.js';
import { isHeld } from '../../intercept/rules.js';
import { CallSite } from '../../../platform/call-site.js';
import { builtin } from '../../../platform/load.js';
import { isHTTPConnection } from '../../../platform/node-internals.js';
import { ownPorts } from '../../server/own-ports.js';
import { forwardingNetwork } from './local-server.js';

/** Leads every HTTP client of this process to one server. Other connections, such as a database's, are left alone. */
export function preloadAsChild({ key, entrancePort, proxyPort }: ProxySettings): void {
  const network = forwardingNetwork({
    causeOf: () => key,
    destinationFor: (_cause, endpoint) => ({
      port: entrancePort,
      preamble: greeting({ key, origin: originOf(endpoint) }),
    }),
  });
  for (const port of [entrancePort, proxyPort]) ownPorts().set(port, '127.0.0.1');
  const site = new CallSite(preloadAsChild);
  const take = (endpoint: Endpoint | undefined): void => {
    if (endpoint && !isWebMock(endpoint) && !isHeld(originOf(endpoint)))
      network.keep(originOf(endpoint), site);
  };

  network.beforeEachConnection((endpoint, options) => {
    if (endpoint.port === 443) take({ ...endpoint, secure: true });
    else if (endpoint.port === 80 || isHTTPConnection(options)) take(endpoint);
  });
  builtin('node:diagnostics_channel').subscribe('undici:client:beforeConnect', (message) => {
    const { protocol, host } = (message as { connectParams: { protocol: string; host: string } })
      .connectParams;
    take(endpointOfURL(`${protocol}//${host}`));
  });
  patchMethod<(authority: unknown) => unknown>(builtin('node:http2'), 'connect', (connect, self, args) => {
    take(endpointOfURL(String(args[0])));
    return connect.apply(self, args);
  });
}
