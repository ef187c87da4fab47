const { once } = require('node:events');
const net = require('node:net');
const clientsOf = require('./clients.cjs');

/** Declares a test for each client and scheme, under any runner and environment. */
module.exports = ({ describe, test, expect }, WebMock, load) =>
  describe.each(['http', 'https'])('an intercepted %s origin', (scheme) => {
    test.each(Object.entries(clientsOf(load, globalThis)))('gets nothing from %s', async (_name, call) => {
      let connections = 0;
      const real = net.createServer((socket) => socket.destroy(void connections++));
      await once(real.listen(0, '127.0.0.1'), 'listening');
      const origin = `${scheme}://localhost:${real.address().port}`;
      const webMock = await WebMock.start({ cors: true });
      try {
        webMock.intercept(origin);
        const stub = webMock.stubRequest('*', '*');
        stub.toRespond().withHeader('X-Elastic-Product', 'Elasticsearch').withJSON({ from: 'mock' });
        expect((await call(origin)).from).toBe('mock');
        expect([stub.requests.map(({ url }) => new URL(url).origin), connections]).toEqual([[origin], 0]);
      } finally {
        real.close();
        await webMock.stop();
      }
    });
  });
