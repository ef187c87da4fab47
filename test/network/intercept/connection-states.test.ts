import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import net from 'node:net';
import tls from 'node:tls';
import * as undici from 'undici';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { http2Get, nodeGet } from '../../support/origin.js';
import { problems } from '../../support/openapi.js';
import { gate } from '../../support/outcomes.js';
import { start, webMock } from '../../support/server.js';

// The origin is reached through a port of its own, since a block lets every WebMock through.
async function openPort(serve) {
  const sockets = [];
  const server = net.createServer((socket) => sockets.push(socket.on('error', () => {})) && serve(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void (server.close(), sockets.forEach((it) => it.destroy())));
  return server.address().port;
}

function pipeTo(socket, port, reply = '') {
  // Past every rule, as another machine would be.
  const far = net.connect({ host: '127.0.0.1', port, [Symbol.for('webmocks.direct')]: true });
  far.on('error', () => socket.destroy()).on('close', () => socket.destroy());
  socket.on('close', () => far.destroy()).write(reply);
  socket.pipe(far).pipe(socket);
}

async function setUp(secure, speaksHTTP2) {
  const real = await start({ https: secure, http2: speaksHTTP2 });
  const held = gate();
  for (const [server, name] of [
    [real, 'real'],
    [webMock, 'mock'],
  ]) {
    server
      .stubRequest('*', '*')
      .toRespondWith((request, response) => response.withBody(name + request.text()));
    server
      .stubRequest('GET', '/held')
      .toRespond()
      .withStream(async function* () {
        yield name;
        await held.opened;
      });
    server.stubRequest('GET', '/ws').toAcceptWebSocket().stubMessage().toReply(name);
  }
  const port = await openPort((socket) => pipeTo(socket, real.port));
  const proxyPort = await openPort((socket) =>
    socket.once('data', () => pipeTo(socket, real.port, 'HTTP/1.1 200 OK\r\n\r\n')),
  );
  const ca = secure ? real.certificate : undefined;
  const module = secure ? https : http;
  const url = `${secure ? 'https' : 'http'}://127.0.0.1:${port}`;
  return {
    real,
    url,
    port,
    proxyPort,
    ca,
    module,
    release: held.open,
    agent: new module.Agent({ keepAlive: true, maxSockets: 1, ca }),
  };
}

const textOf = async (response) => (await response.toArray()).join('');
const answerTo = async (request) => textOf((await once(request, 'response'))[0]);
const post = async (client, origin) =>
  (await client.request({ origin, method: 'POST', path: '/' })).body.text();
const poolFor = ({ url, ca }) => new undici.Pool(url, { connections: 1, connect: { ca } });
const arrivalOf = (path, { real }) =>
  vi.waitFor(() => expect([...real.history, ...webMock.history].map((it) => it.path)).toContain(path), {
    interval: 2,
  });

/** Each leads a connection into its state, calls `event`, and gives the answer to the request in question. */
const STATES = {
  connecting({ url, agent }, event) {
    const answer = nodeGet(url, { agent });
    event();
    return answer;
  },
  'connecting, by undici'(context, event) {
    const answer = post(poolFor(context));
    event();
    return answer;
  },
  'in its handshake'({ url, agent, module }, event) {
    const request = module
      .get(url, { agent })
      .on('socket', (socket) => socket.prependOnceListener('connect', event));
    return answerTo(request).finally(event);
  },
  async idle({ url, agent }, event) {
    await nodeGet(url, { agent });
    event();
    return nodeGet(url, { agent });
  },
  async 'idle, by undici'(context, event) {
    const pool = poolFor(context);
    await post(pool);
    event();
    return post(pool);
  },
  async 'queued in an agent'(context, event) {
    const { url, agent, release } = context;
    nodeGet(`${url}/held`, { agent }).catch(() => {});
    const answer = nodeGet(url, { agent });
    await arrivalOf('/held', context);
    event();
    release();
    return answer;
  },
  async 'queued in undici'(context, event) {
    const pool = poolFor(context);
    const { body } = await pool.request({ method: 'GET', path: '/held' });
    const answer = post(pool);
    event();
    context.release();
    body.text().catch(() => {});
    return answer;
  },
  async 'mid-upload'({ url, agent, module }, event) {
    const request = module.request(url, { agent, method: 'POST', headers: { expect: '100-continue' } });
    await once(request, 'continue');
    const answer = answerTo(request);
    request.write(' a');
    event();
    request.end('b');
    return (await answer).replace(' ab', '');
  },
  async 'mid-response'({ url, agent, module, release }, event) {
    const [response] = await once(module.get(`${url}/held`, { agent }), 'response');
    const answer = textOf(response);
    // Node tells the request of the cause, and the response only that it was cut off.
    const cause = once(response.req, 'error').then(([error]) => Promise.reject(error));
    event();
    release();
    return Promise.race([cause, answer]);
  },
  async 'an HTTP/2 session'({ url, ca }, event) {
    const session = http2.connect(url, { ca }).on('error', () => {});
    await http2Get(session);
    const closed = new Promise((resolve) => session.on('close', resolve));
    event();
    await Promise.race([closed, new Promise((resolve) => setTimeout(resolve, 50))]);
    return http2Get(
      session.closed || session.destroyed ? http2.connect(url, { ca }).on('error', () => {}) : session,
    );
  },
  'an HTTP/2 session that is connecting'({ url, ca }, event) {
    const session = http2.connect(url, { ca }).on('error', () => {});
    event();
    return http2Get(session).catch((error) => Promise.reject(error.cause ?? error));
  },
  async 'a WebSocket'({ url, ca }, event) {
    const ws = new WebSocket(`${url}/ws`, { ca });
    await once(ws, 'open');
    event();
    ws.send('hi');
    return Promise.race([once(ws, 'message').then(String), once(ws, 'close').then(() => 'closed')]).then(
      (it) => it.replace(/,.*/, ''),
    );
  },
  async "a proxy's tunnel"({ url, port, proxyPort, ca, agent }, event) {
    // As https-proxy-agent does it: TLS is not told the host or the port.
    agent.createConnection = (_options, done) => {
      const socket = net.connect(proxyPort, '127.0.0.1').once('error', done);
      socket.write(`CONNECT 127.0.0.1:${port} HTTP/1.1\r\n\r\n`);
      socket.once('data', () =>
        done(
          null,
          ca
            ? tls.connect({ socket: socket.off('error', done), ca, servername: 'localhost' })
            : socket.off('error', done),
        ),
      );
    };
    await nodeGet(url, { agent });
    event();
    return nodeGet(url, { agent });
  },
  async "a proxy's tunnel, by undici"({ url, proxyPort, ca }, event) {
    const proxy = new undici.ProxyAgent({
      uri: `http://127.0.0.1:${proxyPort}`,
      requestTls: { ca, servername: 'localhost' },
      connections: 1,
    });
    await post(proxy, url);
    event();
    return post(proxy, url);
  },
};

const intercept = ({ url }) => webMock.intercept(url);
const block = ({ proxyPort }) => webMock.blockNetwork({ loopback: false, allow: [`127.0.0.1:${proxyPort}`] });
const outage = ({ url }) => webMock.failConnections(url, 'refused');
/** Each does what comes before the connection, and gives the event. */
const EVENTS = {
  'an intercept begins': (context) => () => intercept(context),
  'an intercept ends': intercept,
  'a block begins': (context) => () => block(context),
  'an outage begins': (context) => () => outage(context),
  'an outage of an intercepted origin begins': (context) => intercept(context) && (() => outage(context)),
};

// `older`, `blocked` and `refused` are errors that name their cause. The first two also fail verify().
const TABLE = `
  connecting                           | mock   | mock   | blocked | refused | refused
  connecting, by undici                | mock   | mock   | blocked | refused | refused
  in its handshake                     | mock   | mock   | blocked | refused | refused
  idle                                 | mock   | real   | blocked | refused | refused
  idle, by undici                      | mock   | real   | blocked | refused | refused
  queued in an agent                   | mock   | mock   | blocked | refused | refused
  queued in undici                     | mock   | real   | blocked | refused | refused
  mid-upload                           | older  | mock   | real    | refused | refused
  mid-response                         | real   | mock   | real    | real    | refused
  an HTTP/2 session                    | older  | real   | blocked | refused | refused
  an HTTP/2 session that is connecting | older  | mock   | blocked | refused | refused
  a WebSocket                          | older  | closed | real    | closed  | closed
  a proxy's tunnel                     | mock   | real   | blocked | refused | refused
  a proxy's tunnel, by undici          | mock   | real   | blocked | refused | refused`;
const rows = TABLE.trim()
  .split('\n')
  .map((row) => row.split('|').map((cell) => cell.trim()));
const CAUSES = { older: /older than that/, blocked: /blockNetwork refused/, refused: /ECONNREFUSED/ };
const causeIn = (text) => Object.keys(CAUSES).find((name) => CAUSES[name].test(text));

async function outcomeOf(run) {
  const answer = await run().catch((error) => causeIn(error.message) ?? error.message);
  const reported = causeIn(problems());
  // A WebSocket's client sees only that it has closed.
  if (answer === 'closed') return reported ?? answer;
  expect(reported).toBe(['older', 'blocked'].includes(answer) ? answer : undefined);
  return answer;
}

describe.each([
  ['http', false],
  ['https', true],
])('over %s', (_scheme, secure) => {
  const cells = rows.flatMap(([state, ...outcomes]) =>
    Object.keys(EVENTS).map((event, i) => [state, event, outcomes[i]]),
  );
  test.each(cells)('%s, when %s: %s', { timeout: 5000 }, async (state, name, expected) => {
    const context = await setUp(secure, state.includes('HTTP/2'));
    const event = EVENTS[name](context);
    let hasHappened = false;
    const happenOnce = () => void (hasHappened || ((hasHappened = true), event()));
    expect(await outcomeOf(() => STATES[state](context, happenOnce))).toBe(expected);
    if (expected === 'mock' && name.endsWith('ends')) expect(context.real.history).toEqual([]);
  });

  // No connection can be opened under these, so they can only end while one waits to connect, or between requests.
  test.each([
    ['a block', block, 'blocked'],
    ['an outage', outage, 'refused'],
  ])(
    'when %s ends, a connection that it has met still fails, and the next request arrives',
    async (_rule, begin, expected) => {
      const context = await setUp(secure, false);
      const end = begin(context);
      expect(await outcomeOf(() => STATES.connecting(context, end))).toBe(expected);
      expect(await nodeGet(context.url, { agent: context.agent })).toBe('real');
    },
  );

  test('the rest of an upload on a rerouted connection never reaches the origin', async () => {
    const context = await setUp(secure, false);
    await nodeGet(context.url, { agent: context.agent });
    expect(await STATES['mid-upload'](context, intercept(context))).toBe('mock');
    expect([await nodeGet(context.url, { agent: context.agent }), context.real.history.length]).toEqual([
      'real',
      2,
    ]);
  });
});
