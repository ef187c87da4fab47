import type { ClientHttp2Session, ClientHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import { originOfSession, sessionPrototype, socketOfSession } from '../../platform/node-internals.js';
import { endpointOfURL, isWebMock } from './endpoint.js';
import { announcedOn } from './message-heads.js';
import { keptFor, peerOf, refusal, verdictOn } from './message-verdict.js';
import type { Verdict } from './rules.js';
import { patchMethod } from '../../platform/patches.js';

type Request = (this: ClientHttp2Session, ...args: unknown[]) => ClientHttp2Stream;

/** An HTTP/2 session writes past its socket's methods, and so cannot be rerouted. One that a rule applies to is refused. */
export function watchOpenSessions(isSettled: (socket: Socket) => boolean): void {
  patchMethod<Request>(sessionPrototype(), 'request', (request, session, args) => {
    const socket = socketOfSession(session);
    const verdict = socket && !isSettled(socket) ? verdictFor(session, socket) : undefined;
    if (!socket || !verdict) return request.apply(session, args);
    const forwarding = verdict.decision.type === 'route' && verdict.decision.route.forwarding;
    if (forwarding)
      return request.call(session, withHeaders(args[0], forwarding.headersOfStream()), ...args.slice(1));
    // First the socket, so that the frames have nowhere to go.
    socket.destroy();
    const stream = request.apply(session, args);
    stream.destroy(refusal(verdict, 'older'));
    return stream;
  });
}

/** Newer Nodes also take names and values in turn. */
function withHeaders(given: unknown, more: Record<string, string>): unknown {
  return Array.isArray(given) ? given.concat(Object.entries(more).flat()) : { ...(given as object), ...more };
}

/** While it connects, and in a tunnel, only the session knows its origin. */
function verdictFor(session: ClientHttp2Session, socket: Socket): Verdict | undefined {
  const peer = peerOf(socket);
  const named = verdictOn(endpointOfURL(originOfSession(session) ?? ''));
  // A client may name one host and dial another, which a block has then judged by itself.
  const isOnlyAName =
    named?.decision.type === 'block' &&
    peer !== undefined &&
    (isWebMock(peer) || peer.port === named.endpoint.port);
  return verdictOn(peer) ?? (isOnlyAName ? undefined : named) ?? keptFor(announcedOn(socket));
}
