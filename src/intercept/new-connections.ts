import type { LookupFunction, Socket, TcpSocketConnectOpts } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { ignore } from '../platform/kinds.js';
import { builtin } from '../platform/load.js';
import { connectArgumentsReader, START_TLS } from '../platform/node-internals.js';
import { nextTurn } from '../platform/timers.js';
import { trustOwnCertificates } from './authority.js';
import { attach, DIRECT, settledSockets } from './client-sockets.js';
import { type Endpoint, endpointOf, isAddress, originOf, withoutBrackets } from './endpoint.js';
import { patchMethod } from './patches.js';
import { blockError, decide, type Outage, outageError, type Route, rules } from './rules.js';

type Connect = (this: Socket, ...args: unknown[]) => Socket;
type Options = Partial<TcpSocketConnectOpts> & { path?: string; [DIRECT]?: boolean };

/** What says how to reach the real host, and would keep a socket from loopback. */
const NO_ROUTING = {
  localAddress: undefined,
  localPort: undefined,
  blockList: undefined,
  family: 4,
  autoSelectFamily: false,
};

const toLoopback: LookupFunction = (_host, _options, answer) => {
  void Promise.resolve().then(() => answer(null, '127.0.0.1', 4));
};

/** Every client's TCP connection begins in this one method, whatever its agent, dispatcher or protocol. */
export function watchNewConnections(): void {
  const connectArguments = connectArgumentsReader();
  patchMethod<Connect>(
    builtin('node:net').Socket.prototype,
    'connect',
    (connect) =>
      function (...args) {
        const [options, callback] = connectArguments(args) as [Options, unknown];
        if (options[DIRECT]) settledSockets().add(this);
        else settledSockets().delete(this);
        // Node throws its own errors for a malformed host or port.
        const valid =
          Number(options.port) > 0 &&
          Number(options.port) < 65536 &&
          typeof (options.host ?? '') === 'string';
        if (options.path || !valid) return connect.apply(this, args);
        const endpoint = endpointOf(options.host || 'localhost', Number(options.port), 'encrypted' in this);
        for (const watcher of [...rules().watchers]) watcher();
        const decision = decide(endpoint);
        if (!decision || (options[DIRECT] && decision.type !== 'outage')) return connect.apply(this, args);

        settledSockets().add(this);
        const connectWith = (changes: Options): Socket =>
          connect.call(this, { ...options, ...NO_ROUTING, ...changes }, callback);
        if (decision.type === 'route') return connectWith(redirect(this, endpoint, decision.route));
        if (decision.type === 'outage') fail(this, endpoint, decision.outage);
        else destroySoon(this, blockError(decision.blocks, endpoint));
        // A lookup that never answers leaves the socket connecting, with nothing sent.
        return connectWith({ host: isAddress(endpoint.host) ? 'localhost' : options.host, lookup: ignore });
      },
  );
}

/** For a plain socket that leads to a route: its client may yet wrap it in TLS. */
export function watchHandshakes(): void {
  patchMethod<(this: TLSSocket) => void>(
    builtin('node:tls').TLSSocket.prototype,
    START_TLS,
    (start) =>
      function () {
        trustOwnCertificates(this);
        start.call(this);
      },
  );
}

export function isCurrent(route: Route): boolean {
  return [...rules().routes.values()].includes(route);
}

function redirect(socket: Socket, endpoint: Endpoint, route: Route): Options {
  attach(socket, route, () => isCurrent(route));
  route.expect(socket);
  if (endpoint.secure) trustOwnCertificates(socket as TLSSocket);
  else if (rules().routes.get(originOf({ ...endpoint, secure: true })) === route) watchHandshakes();
  // HTTP/2 clients work out from these which origin a session serves.
  Object.defineProperty(socket, 'remotePort', { value: endpoint.port, configurable: true });
  if (!isAddress(endpoint.host)) return { port: route.port, lookup: toLoopback };
  Object.defineProperty(socket, 'remoteAddress', {
    value: withoutBrackets(endpoint.host),
    configurable: true,
  });
  return { port: route.port, host: '127.0.0.1' };
}

function fail(socket: Socket, endpoint: Endpoint, { how, sockets }: Outage): void {
  const error = outageError(how, endpoint);
  if (how === 'hang') sockets.add(socket.once('close', () => sockets.delete(socket)));
  void nextTurn().then(() => {
    // Clients time the lookup and the connecting apart.
    if (!isAddress(endpoint.host))
      socket.emit('lookup', how === 'dns' ? error : null, '127.0.0.1', 4, endpoint.host);
    if (how !== 'hang') socket.destroy(error);
  });
}

/** Not at once, since the client has yet to listen for errors. */
function destroySoon(socket: Socket, error: Error): void {
  void nextTurn().then(() => socket.destroy(error));
}
