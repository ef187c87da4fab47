import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { SENDERS } from '../../support/senders.js';
import { start, webMock } from '../../support/server.js';

/** Not a WebMock, which a block would let through. */
async function startOrigin() {
  const paths = [];
  const server = http.createServer((request, response) => response.end(void paths.push(request.url)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${server.address().port}`, paths };
}

const { connect } = net.Socket.prototype;
const clients = Object.keys(SENDERS).filter((client) => /^(fetch|undici|node:http)$/.test(client));

describe.each(clients.flatMap((client) => ['new', 'pooled'].map((connection) => [client, connection])))(
  'a request that %s begins on a %s connection',
  (client, connection) => {
    async function setUp() {
      const { origin, paths } = await startOrigin();
      const send = SENDERS[client](origin);
      if (connection === 'pooled') await send('/first');
      await new Promise((resolve) => setTimeout(resolve, 5));
      paths.length = 0;
      return { origin, paths, send };
    }

    test('in the tick of stop() never reaches the origin, and the next one does', async () => {
      const { origin, paths, send } = await setUp();
      webMock.intercept(origin);
      webMock.blockNetwork({ loopback: false });
      await Promise.all([send('/late'), webMock.stop()]);
      await send('/after');
      expect(paths).toEqual(['/after']);
      await vi.waitFor(() => expect(net.Socket.prototype.connect).toBe(connect), { interval: 1 });
    });

    test('in the tick in which its intercept ends is answered here, and one begun just after is not', async () => {
      const { origin, paths, send } = await setUp();
      const release = webMock.intercept(origin);
      const late = send('/late');
      release();
      await Promise.all([late, send('/after')]);
      expect([webMock.history.map(({ path }) => path), paths]).toEqual([['/late'], ['/after']]);
    });

    test.runIf(connection === 'pooled')(
      'to the intercept is answered at its end, with no origin to dial',
      async () => {
        const gone = await start();
        await gone.stop();
        const release = webMock.intercept(gone.baseURL);
        const send = SENDERS[client](gone.baseURL);
        await send('/first');
        await new Promise((resolve) => setTimeout(resolve, 5));
        const late = send('/late');
        release();
        await late;
        await send('/after');
        expect(webMock.history.map(({ path }) => path)).toEqual(['/first', '/late']);
      },
    );

    test('in the tick in which a block ends is refused, and reported', async () => {
      const { paths, send } = await setUp();
      const release = webMock.blockNetwork({ loopback: false });
      const late = send('/late');
      release();
      await late;
      expect(paths).toEqual([]);
      expect(() => webMock.verify()).toThrow('blockNetwork refused');
    });
  },
);
