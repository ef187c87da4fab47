import { once } from 'node:events';
import { createServer } from 'node:http';

/** The floor: a lookup by path, and a count for the assertion. */
export async function start() {
  const answers = new Map();
  const counts = new Map();
  const server = createServer((request, response) => {
    const body = answers.get(request.url);
    counts.set(request.url, (counts.get(request.url) ?? 0) + 1);
    response.writeHead(body ? 200 : 501, {
      'Content-Type': 'application/json',
      'Content-Length': body?.length ?? 0,
    });
    response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    baseURL: `http://127.0.0.1:${server.address().port}`,
    stub: (path, value) => void answers.set(path, JSON.stringify(value)),
    async echo() {
      const { WebSocketServer } = await import('ws');
      new WebSocketServer({ server }).on('connection', (socket) =>
        socket.on('error', () => {}).on('message', (data, binary) => socket.send(data, { binary })),
      );
    },
    wasRequested: (path) => counts.get(path) === 1,
    reset() {
      answers.clear();
      counts.clear();
    },
    async stop() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
