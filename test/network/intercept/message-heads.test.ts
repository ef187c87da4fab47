import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { Readable } from 'node:stream';
import * as undici from 'undici';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connect } from '../../support/client.js';
import { echoServer, nodeGet } from '../../support/origin.js';
import { start, webMock } from '../../support/server.js';

const pause = () => new Promise((resolve) => setTimeout(resolve, 10));

/** Each sends a head, calls `between`, and then sends the body in a write of its own. */
const UPLOADERS = {
  async 'node:http'(to, body, between) {
    const request = http.request(to.baseURL, { method: 'POST', headers: { 'content-length': body.length } });
    request.flushHeaders();
    await pause().then(between);
    await once(request.end(body), 'response');
  },
  async undici(to, body, between) {
    async function* pieces() {
      yield ' ';
      await pause().then(between);
      yield body;
    }
    await undici.request(to.baseURL, {
      method: 'POST',
      headers: { 'content-length': `${body.length + 1}` },
      body: Readable.from(pieces()),
    });
  },
  async 'a bare socket'(to, body) {
    const { socket, until } = await connect(to);
    socket.write(`POST / HTTP/1.1\r\nContent-Length: ${body.length}\r\n\r\n`);
    await pause();
    socket.write(body);
    await until(/HTTP/);
  },
};

test.each([
  ...Object.keys(UPLOADERS).map((client) => [client, 'before']),
  ['node:http', 'in the middle'],
  ['undici', 'in the middle'],
])('a body that reads as a request is a body, from %s, with the intercept set %s', async (client, when) => {
  const [real, other] = [await start(), await start()];
  const body = `GET ${other.urlFor('inner')} HTTP/1.1\r\nHost: x\r\n\r\n`;
  const intercept = () => webMock.intercept(other.baseURL);
  if (when === 'before') intercept();
  await UPLOADERS[client](real, body, intercept);
  expect([real.history.last.text().trimStart(), webMock.history.length]).toEqual([body, 0]);
});

const CHUNKED = 'POST /first HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n';
const NEXT = 'GET /next HTTP/1.1\r\n\r\n';

/** A bare socket to an origin, which has written these pieces under a block and is then intercepted. */
async function interceptedAfter(pieces) {
  const real = await start();
  webMock.blockNetwork();
  const connection = await connect(real);
  for (const piece of pieces) await pause(connection.socket.write(piece));
  webMock.intercept(real.baseURL);
  return { real, ...connection };
}

test.each([
  ['the last chunk', [CHUNKED, '1\r\na\r\n', '0\r\n', '\r\n']],
  ['a line end', [CHUNKED, '1\r', '\na\r\n0\r\n\r', '\n']],
  ['the trailers', [CHUNKED, '0;a=b\r\nX-Sum', ': 1\r\n', '\r\n']],
  ['a chunk that looks like the end', [CHUNKED, '1d\r\n\r\n0\r\n\r\n', NEXT, '\r\n0\r\n\r\n']],
  ['the head', ['POST /first HTTP/1.1\r\n', 'Content-Length: 22\r\n\r\n', NEXT]],
])('the request after one that was split in %s is intercepted', async (_where, pieces) => {
  const { real, socket } = await interceptedAfter(pieces);
  await real.assert.post('/first').wasRequestedWithin(10_000);
  await pause();
  socket.write(NEXT);
  await webMock.assert.get('/next').wasRequestedWithin(10_000);
  expect(real.history.map(({ path }) => path)).toEqual(['/first']);
});

test.each([
  ['shares a write with the end of the last', [CHUNKED], `0\r\n\r\n${NEXT}`],
  ['is split in its method', [`${CHUNKED}0\r\n\r\n`], 'GE'],
])('a request that %s is refused, and never reaches the origin', async (_how, pieces, write) => {
  const { real, socket, closed } = await interceptedAfter(pieces);
  socket.write(write);
  await closed;
  real.assert.get('*').wasNotRequested();
  expect(() => webMock.verify()).toThrow('cannot be rerouted');
});

test('clear text to the port of an intercepted https origin fails, and the report says so', async () => {
  const { port, sockets } = await echoServer();
  webMock.intercept(`https://localhost:${port}`);
  await expect(nodeGet(`http://localhost:${port}`)).rejects.toThrow(/hang up|ECONNRESET/);
  await expect(fetch(`http://localhost:${port}`)).rejects.toThrow();
  expect([webMock.history.length, sockets]).toEqual([0, []]);
  expect(() => webMock.assert.get('/').wasRequested()).toThrow('sent clear text');
});

test('a socket that is connected again after an intercept tells its new port', async () => {
  const [first, second] = [await echoServer(), await echoServer()];
  const release = webMock.intercept(`http://127.0.0.1:${first.port}`);
  const socket = net.connect(first.port, '127.0.0.1').resume();
  await once(socket, 'connect');
  release();
  await once(socket.end(), 'close');
  await once(socket.connect(second.port, '127.0.0.1'), 'connect');
  expect([socket.remotePort, Object.hasOwn(socket, 'unref')]).toEqual([second.port, false]);
});

test('tracing sees the URL that fetch was given', async () => {
  const origin = `https://localhost:${(await echoServer()).port}`;
  const seen = [];
  const note = ({ request }) => seen.push(request.origin + request.path);
  subscribe('undici:request:create', note);
  onTestFinished(() => void unsubscribe('undici:request:create', note));
  webMock.intercept(origin);
  await fetch(`${origin}/a`);
  expect(seen).toEqual([`${origin}/a`]);
});

test.each(['spy, intercept, restore', 'intercept, spy, restore', 'spy, intercept', 'intercept, spy'])(
  'beside a spy on connect (%s), the intercept holds and nothing is left behind',
  async (order) => {
    const { connect: original } = net.Socket.prototype;
    const real = await start();
    let spy, release;
    const steps = {
      spy: () => (spy = vi.spyOn(net.Socket.prototype, 'connect')),
      intercept: () => (release = webMock.intercept(real.baseURL)),
      restore: () => spy.mockRestore(),
    };
    for (const step of order.split(', ')) steps[step]();
    await nodeGet(real.baseURL, { agent: false });
    if (!order.includes('restore')) expect(net.Socket.prototype.connect).toHaveBeenCalledOnce();
    release();
    spy.mockRestore();
    await nodeGet(real.baseURL, { agent: false });
    expect([webMock.history.length, real.history.length, net.Socket.prototype.connect === original]).toEqual([
      1,
      1,
      true,
    ]);
  },
);
