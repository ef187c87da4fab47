import type { WebSocket } from 'ws';
import { type Condition, HOLDS } from '../../core/matching/condition.js';
import { literal } from '../../core/matching/expected.js';
import { isToken, requireOptions, wrongArgument } from '../../platform/arguments.js';
import { load } from '../../platform/load.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { Upgrade } from '../../http/response/response-writer.js';

/** The fragments of one message, or the reads of one frame. Each takes memory beyond its bytes. */
export const MAX_PIECES = 1_000_000;

// By default `ws` takes 16,384 fragments, and drops in silence a client that sends 61 pings at once.
const LIMITS = { maxFragments: MAX_PIECES, maxBufferedChunks: MAX_PIECES, maxPendingAutoPongs: 0 };

export function declareProtocol(options: unknown): string | undefined {
  const { protocol } = requireOptions('toAcceptWebSocket: the options', options, ['protocol']);
  if (protocol === undefined || isToken(protocol)) return protocol;
  throw wrongArgument('toAcceptWebSocket: protocol', 'the name of one subprotocol', protocol);
}

export function handshakeConditions(protocol: string | undefined): Condition[] {
  const plain = { kind: 'upgrade', readsBody: false, hasPredicate: false };
  const expected = literal('websocket');
  const isHandshake: Condition = {
    ...plain,
    subject: '',
    expected,
    check: (request) =>
      request.isHandshake ? HOLDS : [{ at: '', expected, cause: 'it is no WebSocket handshake' }],
  };
  if (protocol === undefined) return [isHandshake];
  const wanted = { at: 'protocol', expected: literal(protocol) };
  const offers: Condition = {
    ...plain,
    subject: wanted.at,
    expected: wanted.expected,
    check(request) {
      const offered = protocolsOf(request);
      if (offered.includes(protocol)) return HOLDS;
      return [
        { ...wanted, ...(offered.length > 0 ? { received: offered } : { cause: 'the client offered none' }) },
      ];
    },
  };
  return [isHandshake, offers];
}

function protocolsOf(request: RequestRecord): string[] {
  return request
    .headerValues('sec-websocket-protocol')
    .flatMap((line) => line.split(',').map((it) => it.trim()));
}

/** Sends the 101. Gives the socket, or why the handshake is invalid, or nothing if the client has left. */
export function completeHandshake(
  { message, socket, early }: Upgrade,
  protocol: string | undefined,
  maxBytes: number,
): WebSocket | string | undefined {
  const server = new (load('ws').WebSocketServer)({
    noServer: true,
    clientTracking: false,
    ...LIMITS,
    // `ws` takes this as a 32-bit integer, and 0 as no limit.
    maxPayload: Math.min(Math.max(maxBytes, 1), 2 ** 31 - 1),
    handleProtocols: protocol === undefined ? undefined : () => protocol,
  });
  let outcome: WebSocket | string | undefined;
  server.on('wsClientError', (error) => (outcome = error.message));
  server.handleUpgrade(message, socket, early, (ws) => (outcome = ws));
  return outcome;
}
