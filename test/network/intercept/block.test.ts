import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { describe, expect, test, vi } from 'vitest';
import { temporaryPath } from '../../support/files.js';
import { echoServer, lookup, nodeGet } from '../../support/origin.js';
import { rejectionOf } from '../../support/outcomes.js';
import { start, webMock } from '../../support/server.js';

const connect = (host, port, options = {}) =>
  once(net.connect({ host, port, lookup, ...options }), 'connect');

describe('blockNetwork', () => {
  test('refuses before any lookup, names the fix, and fails verify()', async () => {
    const { port, sockets } = await echoServer();
    const release = webMock.blockNetwork();
    const spy = vi.fn(lookup);
    await expect(nodeGet(`https://api.test:${port}`, { lookup: spy })).rejects.toThrow(
      `webMock.intercept('https://api.test:${port}')`,
    );
    expect([spy.mock.calls, sockets]).toEqual([[], []]);
    webMock.reset();
    expect(() => webMock.verify()).toThrow(`allow: ['api.test:${port}']`);
    await expect(connect('db.test', port)).rejects.toThrow('blockNetwork refused');
    expect(() => webMock.verify()).toThrow('db.test');
    release();
    await connect('db.test', port);
  });

  test.each([
    ['a host', () => 'DB.test', false],
    ['a host and port', (port) => `db.test:${port}`, true],
    ['an origin', (port) => new URL(`https://db.test:${port}`), true],
    ['a RegExp', (port) => new RegExp(`^db\\.test:${port}$`, 'g'), true],
  ])('lets through %s', async (_name, entry, byPort) => {
    const [{ port }, other] = [await echoServer(), await echoServer()];
    webMock.blockNetwork({ allow: [entry(port)] });
    for (let i = 0; i < 2; i++) await connect('db.test', port);
    await expect(byPort ? connect('db.test', other.port) : connect('xdb.test', port)).rejects.toThrow(
      'refused',
    );
    expect(() => webMock.verify()).toThrow('refused');
  });

  test('without loopback, still lets through every WebMock, intercepted origins and Unix sockets', async () => {
    const [{ port }, other] = [await echoServer(), await start()];
    const path = temporaryPath('socket');
    const unix = net.createServer((socket) => socket.end()).listen(path);
    webMock.blockNetwork({ loopback: false });
    webMock.intercept(`https://localhost:${port}`);
    for (const url of [webMock.baseURL, other.baseURL, `https://localhost:${port}`])
      expect((await fetch(url)).status).toBe(501);
    await net.connect(path).toArray();
    unix.close();
    expect((await rejectionOf(fetch(`http://127.0.0.1:${port}`))).cause.code).toBe('ERR_WEBMOCKS_BLOCKED');
    expect(() => webMock.verify()).toThrow(`127.0.0.1:${port}`);
  });

  test('refuses a request on an older connection, but leaves other protocols on theirs', async () => {
    const [real, database] = [await start(), await echoServer()];
    const get = () => nodeGet(`http://api.test:${real.port}`, { lookup, agent });
    const agent = new http.Agent({ keepAlive: true });
    const socket = net.connect({ host: 'db.test', port: database.port, lookup });
    await Promise.all([get(), once(socket, 'connect')]);
    webMock.blockNetwork();
    await expect(get()).rejects.toThrow('blockNetwork refused');
    socket.write('SELECT 1');
    expect([String(await once(socket, 'data')), real.history.length]).toEqual(['SELECT 1', 1]);
    expect(() => webMock.verify()).toThrow('api.test');
  });

  test.each([
    [{ allow: 'db' }, /an array/],
    [{ allow: ['*.test'] }, /use a RegExp/],
    [{ allow: ['db:99999'] }, /'db:5432'/],
    [{ allow: ['https://db.test/v1'] }, /origin alone/],
    [{ allow: [undefined] }, /each entry/],
    [{ loopback: 0 }, /true or false/],
    [{ allowed: [] }, /unknown option/],
  ])('%j throws', (options, message) => expect(() => webMock.blockNetwork(options)).toThrow(message));
});

describe('failConnections', () => {
  test.each([
    ['refused', { code: 'ECONNREFUSED', syscall: 'connect' }],
    ['dns', { code: 'ENOTFOUND', syscall: 'getaddrinfo' }],
  ])(
    "'%s' fails as Node does, beats an intercept and a warm pool, and ends at reset()",
    async (how, error) => {
      const real = await start({ https: true });
      webMock.intercept(real.baseURL);
      for (const url of [webMock.baseURL, real.baseURL]) {
        await Promise.all([nodeGet(url), fetch(url).then((response) => response.text())]);
        webMock.failConnections(url, how);
        expect(await rejectionOf(nodeGet(url))).toMatchObject(error);
        expect((await rejectionOf(fetch(url))).cause).toMatchObject(error);
        expect(webMock.history).toHaveLength(2);
        webMock.reset();
        expect((await fetch(url)).status).toBe(501);
        webMock.reset();
      }
    },
  );

  test("'hang' never connects, and leaves no socket stuck in a pool", async () => {
    const release = webMock.failConnections(webMock.baseURL, 'hang');
    await expect(fetch(webMock.baseURL, { signal: AbortSignal.timeout(50) })).rejects.toThrow(/timeout/);
    const socket = net.connect({ port: webMock.port, host: '127.0.0.1', timeout: 20 });
    await once(socket, 'timeout');
    expect([socket.connecting, webMock.history.length]).toEqual([true, 0]);
    release();
    expect((await once(socket, 'error'))[0].code).toBe('ETIMEDOUT');
    expect((await fetch(webMock.baseURL)).status).toBe(501);
  });

  test('a bad origin or kind throws', () => {
    expect(() => webMock.failConnections('api.test', 'dns')).toThrow("Write 'https://api.test'");
    expect(() => webMock.failConnections(webMock.baseURL, 'reset')).toThrow("'refused', 'dns', 'hang'");
  });
});
