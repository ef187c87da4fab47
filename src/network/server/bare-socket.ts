import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { builtin } from '../../platform/load.js';
import { Http1Transport } from './http1-transport.js';
import type { Transport } from './transport.js';

// For CONNECT and for an upgrade, Node hands over the bare socket and makes no response.

const MAX_EARLY_BYTES = 1024 * 1024;

/** The response that any other request would get. The connection ends with it. */
export function responseOn(request: IncomingMessage, socket: Socket): ServerResponse {
  const response = new (builtin('node:http').ServerResponse)(request);
  response.shouldKeepAlive = false;
  response.on('finish', () => socket.end());
  socket.on('error', () => socket.destroy()).on('end', () => socket.end());
  // Node's server no longer passes this on, and a large body waits for it.
  socket.on('drain', () => response.emit('drain'));
  response.assignSocket(socket.resume());
  return response;
}

export function isHandshake({ method, headers }: IncomingMessage): boolean {
  const hasBody = Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined;
  return method === 'GET' && headers.upgrade?.toLowerCase() === 'websocket' && !hasBody;
}

/** The socket is read while the answer is awaited, or a client that leaves would go unnoticed. */
export function handshakeTransport(message: IncomingMessage, socket: Socket, head: Buffer): Transport {
  const early = [head];
  let length = head.length;
  const keep = (bytes: Buffer): void => {
    early.push(bytes);
    if ((length += bytes.length) > MAX_EARLY_BYTES) socket.pause();
  };
  const transport: Transport = new Http1Transport(message, responseOn(message, socket.on('data', keep)));
  transport.handOver = () => {
    socket.off('data', keep).resume();
    return { message, early: Buffer.concat(early) };
  };
  return transport;
}
