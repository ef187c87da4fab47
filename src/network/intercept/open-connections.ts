import type { Socket } from 'node:net';
import { builtin } from '../../platform/load.js';
import { socketUnder, WRITE, type Write } from '../../platform/node-internals.js';
import { settledSockets } from './client-sockets.js';
import { decideMessage, decideRest, refusal } from './message-verdict.js';
import { bytesOf, headIn, listenToUndici, type MessageHead, noteWrite } from './message-heads.js';
import { watchOpenSessions } from './open-sessions.js';
import { onUndo, patchMethod } from '../../platform/patches.js';
import { AS_IF_SECURE } from './origin-server.js';
import { Relay, tunnelTo } from './relay.js';
import type { Endpoint } from './endpoint.js';
import type { Destination, Route, Verdict } from './rules.js';

// A connection may be older than a rule, or lead to a proxy. Node lists no idle sockets, so these are met when they are
// next written to. Where a request goes is decided at its head, and the rest of it follows.

/** The sockets whose message goes to their own peer, and those whose message is carried elsewhere. */
const sendingToPeer = new WeakSet<Socket>();
const relays = new WeakMap<Socket, Relay>();

export function watchOpenConnections(): void {
  const isNew = patchMethod<Write>(builtin('node:net').Socket.prototype, WRITE, (original, socket, write) => {
    // A socket with a relay has come here through a method of its own, and has been seen to.
    if (isSettled(socket) || relays.has(socket) || !divert(socket, write)) original.apply(socket, write);
  });
  if (isNew) onUndo(listenToUndici());
  watchOpenSessions(isSettled);
}

function isSettled(socket: Socket): boolean {
  return settledSockets().has(socket) || settledSockets().has(socketUnder(socket) ?? socket);
}

/** Returns whether the write has been taken care of. */
function divert(socket: Socket, write: Parameters<Write>): boolean {
  const head = headIn(socket, write);
  // Node makes this write again once the socket has connected. Only a request to a proxy need not wait for that.
  const mustWait = socket.connecting && !relays.has(socket) && (!head?.target || head.method === 'CONNECT');
  if (mustWait) return false;
  const verdict = head ? decideMessage(socket, head) : undefined;
  if (socket.connecting && head && !verdict && !relays.has(socket)) return false;
  const isAccountedFor = noteWrite(socket, write, head);
  if (!isAccountedFor) sendingToPeer.delete(socket);
  return head ? beginMessage(socket, head, verdict, write) : continueMessage(socket, write);
}

function beginMessage(
  socket: Socket,
  head: MessageHead,
  verdict: Verdict | undefined,
  write: Parameters<Write>,
): boolean {
  const route = verdict?.decision.type === 'route' ? verdict.decision.route : undefined;
  const destination =
    verdict && route && head.method !== 'CONNECT' ? destinationFor(route, verdict.endpoint, head) : undefined;
  if (!destination || !relays.get(socket)?.leadsTo(destination)) closeRelay(socket);
  if (!verdict && !head.upgrades) sendingToPeer.add(socket);
  else sendingToPeer.delete(socket);
  if (!verdict) return false;
  if (!route) refuse(socket, verdict);
  else if (destination)
    relayFor(socket, () => new Relay(socket, route, destination)).write(bytesOf(write), write[3]);
  else openTunnel(socket, route, verdict, write[3]);
  return true;
}

function destinationFor(
  { port, forwarding }: Route,
  endpoint: Endpoint,
  { request }: MessageHead,
): Destination {
  return (
    forwarding?.destinationOf(request, endpoint) ?? { port, preamble: endpoint.secure ? AS_IF_SECURE : '' }
  );
}

function openTunnel(socket: Socket, route: Route, verdict: Verdict, done: () => void): void {
  if ('encrypted' in socket) socket.destroy(refusal(verdict, 'tunnel'));
  else tunnelTo(route, socket, done);
}

function continueMessage(socket: Socket, write: Parameters<Write>): boolean {
  const relay = relays.get(socket);
  relay?.write(bytesOf(write), write[3]);
  if (relay || sendingToPeer.has(socket)) return relay !== undefined;
  const verdict = decideRest(socket);
  if (verdict) refuse(socket, verdict);
  return verdict !== undefined;
}

function refuse(socket: Socket, verdict: Verdict): void {
  const { decision } = verdict;
  if (decision.type === 'outage' && decision.outage.how === 'hang') decision.outage.hangAttempt(socket);
  else socket.destroy(refusal(verdict, 'older'));
}

/** The socket gets a method of its own, so that the rest of a message is still diverted when the patches are gone. */
function relayFor(socket: Socket, open: () => Relay): Relay {
  const relay = relays.get(socket) ?? open();
  relays.set(socket, relay);
  const value: Write = (...write) => {
    if (divert(socket, write)) return;
    // The patch beneath sees a head that has been noted as the body of a message to the peer.
    (Reflect.get(socket, WRITE) as Write).apply(socket, write);
  };
  Object.defineProperty(socket, WRITE, { value, configurable: true, writable: true });
  return relay;
}

function closeRelay(socket: Socket): void {
  relays.get(socket)?.close();
  if (relays.delete(socket)) Reflect.deleteProperty(socket, WRITE);
}
