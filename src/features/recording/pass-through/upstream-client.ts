import type { Socket } from 'node:net';
import type { Client, Dispatcher } from 'undici';
import { DIRECT } from '../../../network/intercept/client-sockets.js';
import { endpointOfURL, isLoopback } from '../../../network/intercept/endpoint.js';
import type { Origins } from '../../../core/matching/declare-pattern.js';
import { load } from '../../../platform/load.js';

const CONTINUE = /^HTTP\/1\.[01] 100/;

/** One for each request, so that no connection is older than an intercept, or outlasts a test. */
export function newClient(origin: string, ca: string[] | undefined, origins: Origins): Dispatcher {
  const connect = { [DIRECT]: true, ca };
  const proxies = proxiesInEnvironment();
  // With `proxyEnv()` in this process's own environment, the request would come straight back.
  const goesDirect = isLoopback(endpointOfURL(origin)?.host ?? '') || origins.isOwn(proxies.httpsProxy);
  if (goesDirect) return plainClient(origin, { connect });
  // As the main module does: a tunnel is opened by one of these methods.
  Object.assign(load('undici/lib/dispatcher/dispatcher.js').prototype, load('undici/lib/api/index.js'));
  const Agent = load('undici/lib/dispatcher/env-http-proxy-agent.js');
  const proxyTunnel = origin.startsWith('https:');
  return new Agent({
    ...proxies,
    connect,
    requestTls: connect,
    proxyTls: connect,
    proxyTunnel,
    factory: plainClient,
  });
}

/** Read here, since under Jest undici would see Node's own `process.env` and not the test's. */
function proxiesInEnvironment(): { httpProxy: string; httpsProxy: string; noProxy: string } {
  const read = (name: string): string => process.env[name] ?? process.env[name.toUpperCase()] ?? '';
  return { httpProxy: read('http_proxy'), httpsProxy: read('https_proxy'), noProxy: read('no_proxy') };
}

/** For an origin that is served on a Unix socket. */
export function newPipeClient(origin: string, socketPath: string): Dispatcher {
  const connect = { [DIRECT]: true, socketPath };
  return plainClient(origin, { connect });
}

function plainClient(origin: string | URL, { connect }: Pick<Client.Options, 'connect'>): Dispatcher {
  const connector = typeof connect === 'function' ? connect : load('undici/lib/core/connect.js')(connect);
  return new (load('undici/lib/dispatcher/client.js'))(origin, {
    // A real server may take its time, and the test has a timeout of its own.
    headersTimeout: 0,
    bodyTimeout: 0,
    connect(options, done) {
      connector(options, (...outcome) => {
        if (outcome[1]) skipContinue(outcome[1]);
        done(...outcome);
      });
    },
  });
}

/** RFC 9110 has a client accept a `100 Continue` that it did not ask for. undici would end the connection. */
function skipContinue(socket: Socket): void {
  const push = socket.push.bind(socket);
  let start = '';
  socket.push = (bytes: Buffer | null): boolean => {
    start += bytes?.toString('latin1') ?? '';
    while (CONTINUE.test(start) && start.includes('\r\n\r\n'))
      start = start.slice(start.indexOf('\r\n\r\n') + 4);
    const mayBeContinue = start.length < 'HTTP/1.1 100'.length || CONTINUE.test(start);
    if (bytes && mayBeContinue) return true;
    socket.push = push;
    const wantsMore = push(Buffer.from(start, 'latin1'));
    return bytes ? wantsMore : push(null);
  };
}
