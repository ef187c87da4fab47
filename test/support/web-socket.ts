import { on, once } from 'node:events';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { webMock } from './server.js';

/** A client that has begun to connect. `next()` gives its next message, as text unless it is binary. */
export function dial(path = '/chat', protocols = [], options = {}) {
  const ws = new WebSocket(path.startsWith('/') ? webMock.urlFor(path) : path, protocols, options);
  const messages = on(ws, 'message');
  onTestFinished(() => ws.on('error', () => {}).terminate());
  return Object.assign(ws, {
    closed: new Promise((resolve) => ws.on('close', (code, reason) => resolve([code, String(reason)]))),
    async next() {
      const [data, isBinary] = (await messages.next()).value;
      return isBinary ? data : String(data);
    },
  });
}

export async function open(...args) {
  const ws = dial(...args);
  await once(ws, 'open');
  return ws;
}

/** The status and body with which a handshake is refused. */
export async function refusalOf(ws) {
  const [, response] = await once(ws, 'unexpected-response');
  return [response.statusCode, (await response.toArray()).join('')];
}

export const HANDSHAKE =
  'GET /chat HTTP/1.1\r\nHost: x\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n' +
  'Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n';
