import type { LookupFunction, Socket, TcpSocketConnectOpts } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { ignore } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import {
  connectArgumentsReader,
  ON_CREATION,
  requireSocketFields,
  socketUnder,
  START_TLS,
} from '../../platform/node-internals.js';
import { nextTurn } from '../../platform/timers.js';
import { begunRequests } from '../server/begun-requests.js';
import { trustOwnCertificates } from './authority.js';
import { DIRECT, settledSockets } from './client-sockets.js';
import { type Endpoint, endpointOf, isAddress, originOf, withoutBrackets } from './endpoint.js';
import type { Outage } from './outage.js';
import { pastOtherMocks } from './other-mocks.js';
import { endpointOfNewPipe } from './pipes.js';
import { keepOnTop, ownerOf, patchMethod } from '../../platform/patches.js';
import { reportBlocked, decide, type Decision, isForwarded, type Route, rules } from './rules.js';

type Connect = (this: Socket, ...args: unknown[]) => Socket;
type Options = Partial<TcpSocketConnectOpts> & { path?: string; [DIRECT]?: boolean };

/** What says how to reach the real host, and would keep a socket from loopback. */
const NO_ROUTING = {
  path: undefined,
  localAddress: undefined,
  localPort: undefined,
  blockList: undefined,
  family: 4,
  autoSelectFamily: false,
};

const toLoopback: LookupFunction = (_host, _options, answer) => {
  void Promise.resolve().then(() => answer(null, '127.0.0.1', 4));
};

/** The sockets whose `connect` is running. A layer beneath the first, or a mock that calls it again, decides nothing. */
const beingDecided = new WeakSet<Socket>();

/** Every client's TCP connection begins in this one method, whatever its agent, dispatcher or protocol. */
export function watchNewConnections(): void {
  const { prototype } = builtin('node:net').Socket;
  requireSocketFields();
  const readArguments = connectArgumentsReader();
  patchMethod<Connect>(prototype, 'connect', (connect, socket, args) => {
    if (beingDecided.has(socket)) return connect.apply(socket, args);
    const [options, callback] = readArguments(args) as [Options, unknown];
    const connectWith = (changes?: Options): Socket =>
      changes ? connect.call(socket, { ...options, ...changes }, callback) : connect.apply(socket, args);
    beingDecided.add(socket);
    try {
      return connectByRules(socket, options, connectWith);
    } finally {
      beingDecided.delete(socket);
    }
  });
  patchMethod<(this: Socket) => void>(ownerOf(prototype, ON_CREATION), ON_CREATION, (original, socket) => {
    keepOnTop(prototype, 'connect');
    original.call(socket);
  });
}

function connectByRules(
  socket: Socket,
  options: Options,
  connectWith: (changes?: Options) => Socket,
): Socket {
  const endpoint = endpointIn(options, 'encrypted' in socket) ?? endpointOfNewPipe(socket, options);
  if (endpoint) for (const watcher of [...rules().watchers]) watcher(endpoint, options);
  const decision = endpoint && decide(endpoint);
  if (options[DIRECT] || (decision && !isForwarded(decision))) settledSockets().add(socket);
  else settledSockets().delete(socket);
  if (options[DIRECT] && decision?.type !== 'outage') return pastOtherMocks(connectWith);
  if (!decision) return connectWith();
  // Another mock may yet answer for this host, and then never looks it up.
  if (decision.type === 'block' && !isAddress(endpoint.host))
    return connectWith({ lookup: refusingLookup(decision, endpoint) });
  const changes =
    decision.type === 'route'
      ? redirect(socket, endpoint, decision.route)
      : stall(socket, endpoint, decision);
  return pastOtherMocks(() => connectWith({ ...NO_ROUTING, ...changes }));
}

/** Nothing for a pipe, nor for a malformed host or port, for which Node throws its own errors. */
function endpointIn({ path, host, port }: Options, secure: boolean): Endpoint | undefined {
  const isValid = Number(port) > 0 && Number(port) < 65536 && typeof (host ?? '') === 'string';
  return isValid && !path ? endpointOf(host || 'localhost', Number(port), secure) : undefined;
}

function refusingLookup(
  { blocks }: Extract<Decision, { type: 'block' }>,
  endpoint: Endpoint,
): LookupFunction {
  return (_host, _options, answer) => {
    const error = reportBlocked(blocks, endpoint);
    void nextTurn().then(() => answer(error, ''));
  };
}

/** A lookup that never answers leaves the socket connecting, with nothing sent. */
function stall(socket: Socket, endpoint: Endpoint, decision: Exclude<Decision, { type: 'route' }>): Options {
  if (decision.type === 'outage') fail(socket, endpoint, decision.outage);
  else destroySoon(socket, reportBlocked(decision.blocks, endpoint));
  return isAddress(endpoint.host) ? { host: 'localhost', lookup: ignore } : { lookup: ignore };
}

/** For a plain socket that leads to a route: its client may yet wrap it in TLS. */
export function watchHandshakes(): void {
  patchMethod<(this: TLSSocket) => void>(
    builtin('node:tls').TLSSocket.prototype,
    START_TLS,
    (start, socket) => {
      const under = socketUnder(socket);
      if (under) for (const { sockets } of rules().routes.values()) sockets.replace(under, socket);
      trustOwnCertificates(socket);
      start.call(socket);
    },
  );
}

function redirect(socket: Socket, endpoint: Endpoint, route: Route): Options {
  route.sockets.add(socket);
  // A socket can be connected again once it has closed.
  socket.once('close', () =>
    ['remotePort', 'remoteAddress'].forEach((name) => Reflect.deleteProperty(socket, name)),
  );
  begunRequests.watchSessions();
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

function fail(socket: Socket, endpoint: Endpoint, outage: Outage): void {
  if (outage.how === 'hang') outage.hangAttempt(socket);
  const error = outage.how === 'hang' ? undefined : outage.failAttempt();
  void nextTurn().then(() => {
    // Clients time the lookup and the connecting apart.
    if (!isAddress(endpoint.host))
      socket.emit('lookup', outage.how === 'dns' ? error : null, '127.0.0.1', 4, endpoint.host);
    if (error) socket.destroy(error);
  });
}

/** Not at once, since the client has yet to listen for errors. */
function destroySoon(socket: Socket, error: Error): void {
  void nextTurn().then(() => socket.destroy(error));
}
