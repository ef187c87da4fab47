import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { onTestFinished } from 'vitest';

/** A TCP server on loopback that counts its connections and echoes their bytes. */
export async function echoServer() {
  const sockets = [];
  const server = net.createServer((socket) => sockets.push(socket.on('error', () => {}).pipe(socket)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { port: server.address().port, sockets };
}

/** Resolves every name to loopback, so that a `.test` name never leaves the machine. */
export function lookup(_host, options, answer) {
  setImmediate(() =>
    options.all ? answer(null, [{ address: '127.0.0.1', family: 4 }]) : answer(null, '127.0.0.1', 4),
  );
}

/** The body that `node:http` or `node:https` gets. */
export async function nodeGet(url, options = {}) {
  const [response] = await once((url.startsWith('https') ? https : http).get(url, options), 'response');
  return (await response.toArray()).join('');
}

export async function http2Get(session, path = '/') {
  return (await session.request({ ':path': path }).toArray()).join('');
}
