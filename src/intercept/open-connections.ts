import type { ClientHttp2Session, ClientHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import { ignore } from '../platform/kinds.js';
import { builtin } from '../platform/load.js';
import { oncePerThread } from '../platform/node-global.js';
import {
  dialledBy,
  isHTTP2Loaded,
  piecesWritten,
  socketOfSession,
  socketUnder,
  WRITE,
  type Write,
} from '../platform/node-internals.js';
import { settledSockets } from './client-sockets.js';
import { addressOf, type Endpoint, endpointOf, endpointOfURL, isWebMock, originOf } from './endpoint.js';
import { patchMethod } from './patches.js';
import { Relay, tunnelTo } from './relay.js';
import { blockError, decide, type Decision, outageError } from './rules.js';

// A connection may be older than a rule, or lead to a proxy. Node lists no idle sockets, so these are met when
// they are next written to.

const REQUEST_LINE = /^([A-Z-]{3,20}) (?:\/|\* HTTP\/1|(https?:\/\/[^/?\s]+)|([\w.:[\]-]+:\d+) HTTP\/1)/;

const peers = new WeakMap<Socket, Endpoint>();
const relays = new WeakMap<Socket, Relay>();

export function watchOpenConnections(): void {
  patchMethod<Write>(
    builtin('node:net').Socket.prototype,
    WRITE,
    (write) =>
      function (...args) {
        if (isSettled(this) || !divert(this, args)) write.apply(this, args);
      },
  );
  // An HTTP/2 session writes past its socket's methods.
  if (isHTTP2Loaded()) patchMethod<Request>(sessionPrototype(), 'request', refuseOldSessions);
}

/** Returns whether the write has been taken care of. */
function divert(socket: Socket, args: Parameters<Write>): boolean {
  const [several, data, encoding, done] = args;
  const first = piecesWritten(several, data, encoding)[0]?.chunk ?? '';
  const start = typeof first === 'string' ? first.slice(0, 300) : first.toString('latin1', 0, 300);
  const [isRequest, method, url, authority] = REQUEST_LINE.exec(start) ?? [];
  const relay = relays.get(socket);
  if (relay && !isRequest) return (relay.write(...args), true);

  const peer = peerOf(socket);
  const isTunnel = method === 'CONNECT' && authority !== undefined;
  // A tunnel needs a socket that is connected. Node makes this write again once it is.
  if (socket.connecting ? url === undefined : !peer) return false;
  const named = url ?? (isTunnel ? `http://${authority}` : undefined);
  const endpoint = named === undefined ? peer : endpointOfURL(named);
  let decision = endpoint && decide(endpoint);
  // A block leaves alone what is not HTTP, such as a database's open connection, and what a WebMock will answer.
  if (decision?.type === 'block' && (!isRequest || !peer || isWebMock(peer))) decision = undefined;

  if (relay && (decision?.type !== 'route' || decision.route !== relay.route)) {
    relay.close();
    relays.delete(socket);
  }
  if (!decision) return false;
  if (decision.type === 'route' && isRequest && !isTunnel) {
    if (!relays.has(socket)) relays.set(socket, new Relay(socket, decision.route));
    relays.get(socket)!.write(...args);
  } else if (decision.type === 'route' && isTunnel && !peer!.secure) tunnelTo(decision.route, socket, done);
  else if (decision.type === 'outage' && decision.outage.how === 'hang') decision.outage.sockets.add(socket);
  else socket.destroy(refusal(decision, endpoint!, isTunnel));
  return true;
}

function peerOf(socket: Socket): Endpoint | undefined {
  const dialled = peers.has(socket) || socket.connecting ? undefined : dialledBy(socket);
  if (dialled) peers.set(socket, endpointOf(dialled.host, dialled.port, 'encrypted' in socket));
  return peers.get(socket);
}

function refusal(decision: Decision, endpoint: Endpoint, isTunnel = false): Error {
  if (decision.type === 'outage') return outageError(decision.outage.how, endpoint);
  if (decision.type === 'block') return blockError(decision.blocks, endpoint);
  const message = isTunnel
    ? `${addressOf(endpoint)} is intercepted, but a client asked a proxy for it over TLS. Add the host to NO_PROXY.`
    : `${originOf(endpoint)} is intercepted, but a client used a connection to it that is older than that, and ` +
      'cannot be rerouted. Call intercept() before the client connects.';
  decision.route.report(message);
  return Object.assign(new Error(message), { code: 'ERR_WEBMOCKS_INTERCEPTED' });
}

type Request = (this: ClientHttp2Session, ...args: unknown[]) => ClientHttp2Stream;

function refuseOldSessions(request: Request): Request {
  return function (...args) {
    const socket = socketOfSession(this);
    const peer = socket && !isSettled(socket) ? peerOf(socket) : undefined;
    const decision = peer && decide(peer);
    if (!decision) return request.apply(this, args);
    // First the socket, so that the frames have nowhere to go.
    socket!.destroy();
    const stream = request.apply(this, args);
    stream.destroy(refusal(decision, peer));
    return stream;
  };
}

function isSettled(socket: Socket): boolean {
  return settledSockets().has(socket) || settledSockets().has(socketUnder(socket) ?? socket);
}

/** Node exports no class of sessions, so one is made on a stream that leads nowhere. */
function sessionPrototype(): object {
  return oncePerThread('http2-session', () => {
    const nowhere = new (builtin('node:net').Socket)();
    const session = builtin('node:http2').connect('http://localhost', {
      createConnection: () => Object.assign(nowhere, { connecting: true }),
    });
    session.on('error', ignore).destroy();
    return Object.getPrototypeOf(session) as object;
  });
}
