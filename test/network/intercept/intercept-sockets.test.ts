import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import net from 'node:net';
import { Readable } from 'node:stream';
import tls from 'node:tls';
import * as undici from 'undici';
import { describe, expect, onTestFinished, test } from 'vitest';
import { makeCertificate } from '../../support/certificates.js';
import { runNode } from '../../support/child.js';
import { echoServer, http2Get, lookup, nodeGet } from '../../support/origin.js';
import { gate, rejectionOf } from '../../support/outcomes.js';
import { start, webMock } from '../../support/server.js';

async function realOrigin(options = {}) {
  const real = await start(options);
  real.stubRequest('*', '*').toRespond().withBody('real');
  webMock.stubRequest('*', '*').toRespond().withBody('mock');
  return real;
}

function useGlobalDispatcher(dispatcher) {
  const original = undici.getGlobalDispatcher();
  onTestFinished(() => undici.setGlobalDispatcher(original));
  undici.setGlobalDispatcher(dispatcher);
}

describe('an https origin', () => {
  test('is a TLS socket with its usual events and the port that was asked for, and no lookup is made', async () => {
    const { port, sockets } = await echoServer();
    webMock.intercept(`https://api.test:${port}`);
    const events = [];
    const socket = tls.connect({
      host: 'API.test',
      port,
      lookup: (...args) => events.push('own') && lookup(...args),
    });
    for (const name of ['lookup', 'connect', 'secureConnect']) socket.on(name, () => events.push(name));
    await once(socket, 'secureConnect');
    const certificate = socket.getPeerCertificate();
    expect([events, socket.authorized, socket.remotePort]).toEqual([
      ['lookup', 'connect', 'secureConnect'],
      true,
      port,
    ]);
    expect(tls.checkServerIdentity('api.test', certificate)).toBeUndefined();
    expect(Date.parse(certificate.valid_to) - Date.parse(certificate.valid_from)).toBeLessThan(
      825 * 86_400_000,
    );
    expect(sockets).toEqual([]);
    socket.destroy();
  });

  test("passes a client's ca and pin on each new connection, and records its certificate", async () => {
    const real = await realOrigin({ https: true });
    const { key, cert } = await makeCertificate('client');
    const agent = new https.Agent({
      ca: cert,
      key,
      cert,
      checkServerIdentity: () => new Error('not pinned'),
    });
    webMock.intercept(real.baseURL);
    for (let i = 0; i < 3; i++) expect(await nodeGet(real.baseURL, { agent })).toBe('mock');
    useGlobalDispatcher(new undici.Agent({ connect: { key, cert } }));
    await fetch(real.baseURL);
    expect(webMock.history.map((request) => request.clientCertificate.subject.CN)).toEqual(
      Array(4).fill('client'),
    );
  });

  test('is caught when TLS is wrapped around a plain socket, while another origin keeps its check', async () => {
    const [real, other] = [await realOrigin({ https: true }), await start({ https: true })];
    webMock.intercept(real.baseURL);
    const wrapping = ({ port }) => ({
      createConnection: () => tls.connect({ socket: net.connect(port, '127.0.0.1') }),
    });
    expect(await nodeGet(real.baseURL, wrapping(real))).toBe('mock');
    for (const options of [wrapping(other), {}])
      expect((await rejectionOf(nodeGet(other.baseURL, options))).code).toBe('DEPTH_ZERO_SELF_SIGNED_CERT');
    const pinned = { ca: other.certificate, checkServerIdentity: () => new Error('not pinned') };
    await expect(nodeGet(other.baseURL, pinned)).rejects.toThrow('not pinned');
  });

  test('tells of a failed handshake in the reports of the server that it was for, and of no earlier one', async () => {
    const { port } = await echoServer();
    const origin = `https://localhost:${port}`;
    const earlier = await start();
    const undo = earlier.intercept(origin);
    earlier.stubRequest('GET', '/');
    await nodeGet(origin);
    undo();

    webMock.intercept(origin);
    await rejectionOf(nodeGet(origin, { maxVersion: 'TLSv1.2', ciphers: 'AES128-SHA' }));
    await webMock.idle();

    expect(() => webMock.assert.get('/a').wasRequested()).toThrow(
      'A TLS handshake failed (ERR_SSL_NO_SHARED',
    );
    expect(() => earlier.assert.get('/a').wasRequested()).toThrow(/^(?![^]*handshake)/);
  });

  test('has real faults', async () => {
    const real = await start({ https: true });
    webMock.intercept(real.baseURL);
    webMock.stubRequest('GET', '/').toFail('reset').thenFail('close').thenFail('garbage');
    for (const message of ['ECONNRESET', 'socket hang up', 'Parse Error'])
      await expect(nodeGet(real.baseURL)).rejects.toThrow(message);
  });

  test('may be an IPv6 address', async () => {
    const { port } = await echoServer();
    webMock.intercept(`https://[::1]:${port}`);
    await nodeGet(`https://[::1]:${port}/a`);
    expect(webMock.history.last.url).toBe(`https://[::1]:${port}/a`);
  });
});

describe.each([{}, { https: true }])('with an origin of %j', (options) => {
  test.each([
    [
      'an Agent',
      (url, ca) =>
        (
          (agent) => () =>
            nodeGet(url, { agent })
        )(new (ca ? https : http).Agent({ keepAlive: true, ca })),
    ],
    [
      'a Pool',
      (url, ca) =>
        (
          (pool) => async () =>
            (await pool.request({ method: 'POST', path: '/', body: 'b' })).body.text()
        )(new undici.Pool(url, { connect: { ca }, connections: 1 })),
    ],
  ])('the warm connection of %s is rerouted, and none outlasts the intercept', async (_name, makeClient) => {
    const real = await realOrigin(options);
    const get = makeClient(real.baseURL, options.https && real.certificate);
    const answers = [await get()];
    for (let round = 0; round < 2; round++) {
      const release = webMock.intercept(real.baseURL);
      answers.push(await get(), await get());
      release();
      answers.push(await get());
    }
    expect(answers).toEqual(['real', 'mock', 'mock', 'real', 'mock', 'mock', 'real']);
    expect(real.history).toHaveLength(3);
  });

  test('an older HTTP/2 session fails loudly, and a new one is served until the end', async () => {
    const real = await realOrigin({ ...options, http2: true });
    const connect = () => http2.connect(real.baseURL, options.https && { ca: real.certificate });
    const old = connect();
    expect(await http2Get(old)).toBe('real');
    const release = webMock.intercept(real.baseURL);
    await expect(http2Get(old)).rejects.toThrow(/Call intercept\(\) before/);
    expect(() => webMock.verify()).toThrow(/older than that/);
    const session = connect();
    expect([await http2Get(session), await http2Get(session), webMock.history.last.httpVersion]).toEqual([
      'mock',
      'mock',
      '2.0',
    ]);
    release();
    await once(session, 'close');
    expect(real.history).toHaveLength(1);
  });

  test("a tunnel through the client's proxy leads here", async () => {
    const [real, proxy] = [await realOrigin(options), await start()];
    webMock.intercept(real.baseURL);
    useGlobalDispatcher(new undici.ProxyAgent(proxy.baseURL));
    for (let i = 0; i < 2; i++) expect(await (await fetch(real.urlFor('a'))).text()).toBe('mock');
    expect([webMock.history.last.url, real.history.length, proxy.history.length]).toEqual([
      real.urlFor('a'),
      0,
      0,
    ]);
  });

  test('a response under way when the intercept ends still arrives', async () => {
    const real = await realOrigin(options);
    const { opened, open } = gate();
    webMock.stubRequest('GET', '/slow').toRespond().withBody('late').holdUntil(opened);
    const release = webMock.intercept(real.baseURL);
    const get = (path) => nodeGet(real.urlFor(path), { ca: options.https && real.certificate });
    const slow = get('slow');
    await webMock.assert.get('/slow').wasRequestedWithin(5000);
    release();
    open();
    expect([await slow, await get('next')]).toEqual(['late', 'real']);
  });
});

test('one connection to a proxy serves an intercepted origin and another in turn', async () => {
  const [real, proxy] = [await realOrigin(), await start()];
  proxy.stubRequest('*', '*').toRespond().withBody('proxy');
  webMock.intercept(real.baseURL);
  const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
  const answers = [];
  for (const path of [real.baseURL, proxy.baseURL, real.baseURL, proxy.baseURL])
    answers.push(await nodeGet(proxy.baseURL, { agent, path: `${path}/` }));
  expect(answers).toEqual(['mock', 'proxy', 'mock', 'proxy']);
  await proxy.stop();
  expect(await nodeGet(proxy.baseURL, { agent: false, path: real.urlFor('a') })).toBe('mock');
});

test('a tunnel through a proxy over TLS fails with that cause', async () => {
  const [real, proxy] = [await realOrigin({ https: true }), await start({ https: true })];
  webMock.intercept(real.baseURL);
  const dispatcher = new undici.ProxyAgent({
    uri: proxy.baseURL,
    proxyTls: { ca: proxy.certificate, servername: 'localhost' },
  });
  await expect(undici.request(real.baseURL, { dispatcher })).rejects.toThrow(/NO_PROXY/);
  expect(() => webMock.verify()).toThrow(/asked a proxy/);
  expect(proxy.history).toEqual([]);
});

test('NODE_USE_ENV_PROXY does not take an intercepted fetch away', async () => {
  const [real, proxy] = [await realOrigin({ https: true }), await start()];
  const code = `
    import { WebMock } from 'webmocks';
    const webMock = await WebMock.start();
    webMock.intercept('${real.baseURL}');
    console.log((await fetch('${real.baseURL}')).status, webMock.history.length);
    await webMock.stop();`;
  const env = { NODE_USE_ENV_PROXY: '1', https_proxy: proxy.baseURL, no_proxy: '', NO_PROXY: '' };
  expect([await runNode(code, { env }), proxy.history.length]).toEqual(['501 1', 0]);
});

test('a composed dispatcher, a replaced global agent and a redirect that undici follows are all caught', async () => {
  const [real, other] = [await realOrigin(), await start()];
  other.stubRequest('GET', '/').toRespond(302).withHeader('Location', real.urlFor('hop'));
  const { retry, redirect } = undici.interceptors;
  const composed = new undici.Agent().compose(retry(), redirect({ maxRedirections: 1 }));
  useGlobalDispatcher(composed);
  webMock.intercept(real.baseURL);
  const { globalAgent } = http;
  onTestFinished(() => void (http.globalAgent = globalAgent));
  http.globalAgent = new http.Agent();

  expect(await (await fetch(real.baseURL)).text()).toBe('mock');
  expect(await (await undici.request(other.baseURL)).body.text()).toBe('mock');
  expect(await nodeGet(real.baseURL)).toBe('mock');
  await webMock.stop();
  expect([await (await fetch(real.baseURL)).text(), real.history.length]).toEqual(['real', 1]);
  expect(undici.getGlobalDispatcher()).toBe(composed);
});

test('a connection that is not ours is untouched, whether it is older or newer', async () => {
  const [database, real] = [await echoServer(), await start()];
  const older = net.connect(database.port, '127.0.0.1');
  await once(older, 'connect');
  webMock.intercept(real.baseURL);
  webMock.blockNetwork();
  for (const socket of [older, net.connect({ port: database.port, host: 'localhost', lookup })]) {
    socket.write(Buffer.from([0, 1, 255]));
    expect([...(await once(socket, 'data'))[0]]).toEqual([0, 1, 255]);
    expect([socket.remotePort, Object.hasOwn(socket, 'unref')]).toEqual([database.port, false]);
  }
  expect(() => net.connect({ port: 70_000, host: '127.0.0.1' })).toThrow(/port/i);
});

test('when the last rule is undone, the process is as it was', async () => {
  const real = await realOrigin({ https: true, http2: true });
  const session = http2.connect(real.baseURL, { ca: real.certificate });
  await http2Get(session);
  session.close();
  const state = () =>
    [Readable.prototype, net.Socket.prototype, tls.TLSSocket.prototype, Object.getPrototypeOf(session)]
      .map((it) => Object.getOwnPropertyDescriptors(it))
      .concat(Object.getOwnPropertyDescriptor(globalThis, 'fetch'));
  const before = state();
  const undos = [
    webMock.intercept(real.baseURL),
    webMock.blockNetwork(),
    webMock.failConnections(webMock.baseURL, 'dns'),
  ];
  await nodeGet(real.baseURL, {
    createConnection: () => tls.connect({ socket: net.connect(real.port, '127.0.0.1') }),
  });
  for (const undo of undos) {
    expect(state()).not.toEqual(before);
    undo();
  }
  expect(state()).toEqual(before);
});

test("a URL of the server itself does not match an intercepted origin's request, and keeps its rank", async () => {
  const real = await start();
  webMock.intercept(real.baseURL);
  webMock.stubRequest('GET', webMock.urlFor('a')).toRespond(201);
  expect((await fetch(real.urlFor('a'))).status).toBe(501);
  expect(() => webMock.assert.get(webMock.urlFor('a')).wasRequested()).toThrow(/✗ origin/);
  webMock.stubRequest('GET', '/a').toRespond(202);
  expect((await fetch(webMock.urlFor('a'))).status).toBe(202);
});

test('the report for an empty history names the intercept, and what gets past it', () => {
  webMock.intercept('wss://api.test');
  expect(() => webMock.assert.get('/').wasRequested()).toThrow(
    /intercepts https:\/\/api.test[^]*worker thread/,
  );
});

test.each([
  ['delete net.Server.prototype._listen2', 'net.Server#_listen2'],
  ['delete net.Socket.prototype._writeGeneric', 'Socket#_writeGeneric'],
  ['delete net._normalizeArgs', 'net._normalizeArgs'],
  ["process.versions.bun = '1'", 'cannot work in bun'],
])('after `%s`, intercept throws and changes nothing', async (change, message) => {
  const output = await runNode(`
    import net from 'node:net';
    import { WebMock } from 'webmocks';
    const { connect, _writeGeneric } = net.Socket.prototype;
    ${change};
    let message;
    try { new WebMock().intercept('http://127.0.0.1:1'); } catch (error) { message = error.message; }
    Object.assign(net.Socket.prototype, { _writeGeneric });
    console.log(message, net.Socket.prototype.connect === connect);`);
  expect(output).toContain(message);
  expect(output).toMatch(/true$/);
});
