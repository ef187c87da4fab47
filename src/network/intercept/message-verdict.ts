import type { Socket } from 'node:net';
import { dialledBy, socketUnder } from '../../platform/node-internals.js';
import { addressOf, type Endpoint, endpointOf, endpointOfURL, isWebMock, originOf } from './endpoint.js';
import { noteHTTP } from './every-origin.js';
import type { MessageHead } from './message-heads.js';
import { endpointOnPipe } from './pipes.js';
import { reportBlocked, decide, rules, type Verdict } from './rules.js';

const peers = new WeakMap<Socket, Endpoint>();
/** The sockets whose very first bytes were a request, and which therefore are no tunnels. */
const plainConnections = new WeakSet<Socket>();
/** Where a connection that has left HTTP leads, if that was seen. */
const upgradedFor = new WeakMap<Socket, Endpoint>();

/** The rule for a request. Nothing, if it is to go to the socket's own peer. */
export function decideMessage(socket: Socket, head: MessageHead): Verdict | undefined {
  const peer = peerOf(socket);
  // A pipe, or a server's own socket.
  if (!peer && !socket.connecting) return verdictOn(endpointOnPipe(socket, head));
  const destination = destinationOf(socket, head) ?? peer;
  if (destination) noteDestination(socket, head, destination);
  const verdict =
    verdictOn(destination) ??
    (head.target === undefined ? verdictOn(peer) : undefined) ??
    keptFor(head.request);
  // A WebMock answers whatever it is asked for, also as a proxy.
  const isHarmless = verdict?.decision.type === 'block' && (!peer || isWebMock(peer));
  return isHarmless ? undefined : verdict;
}

function noteDestination(socket: Socket, head: MessageHead, destination: Endpoint): void {
  // A bare client's first line may only look like HTTP, as FTP's `CWD /` does.
  if (head.request ?? head.target) noteHTTP(destination);
  if (head.upgrades) upgradedFor.set(socket, destination);
}

/** For bytes whose head was not seen. A block leaves them alone, since they may be a database's. */
export function decideRest(socket: Socket): Verdict | undefined {
  const verdict =
    verdictOn(upgradedFor.get(socket) ?? upgradedFor.get(socketUnder(socket) ?? socket)) ??
    verdictOn(peerOf(socket));
  return verdict?.decision.type === 'block' ? undefined : verdict;
}

export function verdictOn(endpoint: Endpoint | undefined): Verdict | undefined {
  const decision = endpoint && decide(endpoint);
  return decision && { decision, endpoint };
}

/** What was decided for a request that was begun under a rule which has ended since. */
export function keptFor(request: object | undefined): Verdict | undefined {
  return request && rules().kept.get(request);
}

export function peerOf(socket: Socket): Endpoint | undefined {
  const dialled = peers.has(socket) || socket.connecting ? undefined : dialledBy(socket);
  if (dialled) peers.set(socket, endpointOf(dialled.host, dialled.port, 'encrypted' in socket));
  return peers.get(socket);
}

/** The error for the client. Where an intercept cannot be kept to, the test is told too. */
export function refusal({ decision, endpoint }: Verdict, why: 'older' | 'tunnel'): Error {
  if (decision.type === 'outage') return decision.outage.failAttempt();
  if (decision.type === 'block') return reportBlocked(decision.blocks, endpoint);
  const message =
    why === 'tunnel'
      ? `${addressOf(endpoint)} is intercepted, but a client asked a proxy for it over TLS. Add the host to NO_PROXY.`
      : `${originOf(endpoint)} is intercepted, but a client used a connection to it that is older than that, and ` +
        'cannot be rerouted. Call intercept() before the client connects.';
  decision.route.report(message);
  return Object.assign(new Error(message), { code: 'ERR_WEBMOCKS_INTERCEPTED' });
}

/** In a tunnel the peer is the proxy, and only the client knows where the request is going. */
function destinationOf(socket: Socket, { target, named }: MessageHead): Endpoint | undefined {
  if (target !== undefined) return endpointOfURL(target);
  const isWrapped = Boolean(socketUnder(socket));
  if (!isWrapped && (socket.bytesRead === 0 || 'encrypted' in socket)) plainConnections.add(socket);
  return named === undefined || plainConnections.has(socket) ? undefined : endpointOfURL(named);
}
