// What `webmocks/msw` has beyond msw's own server, or does on purpose in another way.
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Agent, createServer, get } from 'node:http';
import { connect as connectHTTP2 } from 'node:http2';
import { connect, createServer as createTCPServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { delay, http, HttpResponse, passthrough, ws } from 'msw';
import { Agent as Dispatcher, request as undiciRequest } from 'undici';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { WebMock } from 'webmocks';
import { setupServer } from 'webmocks/msw';
import { WebSocket, WebSocketServer } from 'ws';

let origin, url, reached;
beforeEach(async () => {
  reached = [];
  origin = createServer((request, response) => (reached.push(request.url), response.end('real')));
  await once(origin.listen(0, '127.0.0.1'), 'listening');
  url = `http://127.0.0.1:${origin.address().port}`;
  for (const level of ['warn', 'error']) vi.spyOn(console, level).mockImplementation(() => {});
  return () => (vi.restoreAllMocks(), origin.close().closeAllConnections());
});

const says = (path, words) => http.all(`*${path}`, () => HttpResponse.text(words));
const textOf = async (path, init) => (await fetch(url + path, init)).text();
const viaNodeHTTP = async (path, agent) =>
  String(await (await once(get(url + path, { agent }), 'response'))[0].toArray());

function listen(handlers, options = { onUnhandledRequest: 'error' }) {
  const server = setupServer(...handlers);
  server.listen(options);
  onTestFinished(() => server.close());
  return server;
}

test('a connection that was pooled before listen() does not escape', async () => {
  const agent = new Agent({ keepAlive: true });
  const dispatcher = new Dispatcher();
  const viaUndici = async (path) => (await undiciRequest(url + path, { dispatcher })).body.text();
  const askAll = async (path) => [await viaNodeHTTP(path, agent), await viaUndici(path), await textOf(path)];
  await askAll('/before');
  await delay(10);

  const server = listen([says('/a', 'a')]);
  expect(await askAll('/a')).toEqual(['a', 'a', 'a']);
  void server.close();
  expect(await askAll('/after')).toEqual(['real', 'real', 'real']);
  expect(reached).not.toContain('/a');
});

test('an HTTP/2 client is answered', async () => {
  listen([says('/a', 'a')]);
  const session = connectHTTP2(`https://localhost:${origin.address().port}`);
  expect(String(await session.request({ ':path': '/a' }).toArray())).toBe('a');
  session.close();
});

test('another protocol, another WebMock and what that intercepts are left alone', async () => {
  const database = createTCPServer((socket) => socket.pipe(socket));
  await once(database.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => database.close());
  await using other = await WebMock.start();
  other.stubRequest('GET', '*').toRespond().withBody('other');
  const server = listen([says('/a', 'a')]);

  expect(String(await connect(database.address().port, '127.0.0.1').end('CWD /a\r\n').toArray())).toBe(
    'CWD /a\r\n',
  );
  expect(await (await fetch(other.urlFor('a'))).text()).toBe('other');
  expect(await textOf('/a')).toBe('a');
  const release = other.intercept(url);
  expect(await textOf('/a')).toBe('other');
  release();
  expect(await textOf('/a')).toBe('a');
  expect(server.webMock.history).toHaveLength(2);
});

test('a WebSocket that nothing handles reaches its origin', async () => {
  new WebSocketServer({ server: origin }).on('connection', (socket) =>
    socket.on('message', (it) => socket.send(it)),
  );
  listen([], { onUnhandledRequest: 'bypass' });
  const socket = new WebSocket(url);
  await once(socket, 'open');
  socket.send('hello');
  expect(String((await once(socket, 'message'))[0])).toBe('hello');
  socket.terminate();
});

test('listen and close may be called again and again, and a request in flight is answered', async () => {
  const server = setupServer(says('/a', 'a'));
  const answers = [];
  void server.close();
  for (let round = 0; round < 3; round++) {
    server.listen();
    server.listen();
    answers.push(textOf('/a'));
    void server.close();
    void server.close();
  }
  expect(await Promise.all(answers)).toEqual(['a', 'a', 'a']);
  expect(await textOf('/a')).toBe('real');
});

test('of two servers the newer answers first, and each outlasts the other', async () => {
  const older = listen([says('/both', 'older'), says('/older', 'older')]);
  await textOf('/both');
  const newer = listen([says('/both', 'newer')]);
  expect([await textOf('/both'), await viaNodeHTTP('/older')]).toEqual(['newer', 'older']);
  void newer.close();
  expect(await textOf('/both')).toBe('older');
  newer.listen();
  void older.close();
  expect([await textOf('/both'), await textOf('/older')]).toEqual(['newer', 'real']);
});

test("a fetch that a test has left behind gets that test's handlers", async () => {
  const server = listen([says('/a', 'initial')]);
  server.use(says('/a', 'own'));
  const answer = textOf('/a');
  server.resetHandlers();
  expect([await answer, await textOf('/a')]).toEqual(['own', 'initial']);
});

test('a fetch that overtakes another to the same URL keeps its own handlers', async () => {
  const server = listen([says('/a', 'earlier')]);
  const large = textOf('/a', { method: 'POST', body: 'a'.repeat(5_000_000) });
  server.use(says('/a', 'later'));
  expect(await Promise.all([large, textOf('/a', { method: 'POST', body: 'b' })])).toEqual([
    'earlier',
    'later',
  ]);
});

test('a stream comes piece by piece', async () => {
  const pieces = ['a', 'b', 'c'];
  listen([http.get('*/a', () => new Response(ReadableStream.from(pieces.map((it) => Buffer.from(it)))))]);
  const seen = [];
  for await (const piece of (await fetch(`${url}/a`)).body) seen.push(Buffer.from(piece).toString());
  expect(seen).toEqual(pieces);
});

test("with 'error', the client and the console get the report of the nearest handlers", async () => {
  const server = listen([http.get(`${url}/users/:id`, () => HttpResponse.json({}))]);
  const report =
    /GET .*\/user\/7[^]*Closest handler: GET .*\/users\/:id, declared at .*setup-server\.test\.js/;
  await expect(textOf('/user/7')).rejects.toThrow(report);
  await expect(viaNodeHTTP('/user/7')).rejects.toThrow(report);
  await expect(textOf('/logo.png')).rejects.toThrow('/logo.png');
  expect(console.error.mock.calls).toEqual([
    [expect.stringMatching(report)],
    [expect.stringMatching(report)],
  ]);
  expect(reached).toEqual([]);
  server.webMock.verify();
  expect(() => server.webMock.assert.noUnmatchedRequests()).toThrow('3 requests');
});

test('print.error() fails the client, and an error in that function is a 500', async () => {
  listen([], {
    onUnhandledRequest(request, print) {
      if (request.url.endsWith('/a')) print.error();
      throw new Error('not expected');
    },
  });
  await expect(textOf('/a')).rejects.toThrow('/a');
  expect(await textOf('/b')).toContain('not expected');
  expect(reached).toEqual([]);
});

test("a resolver's error is a 500, which only verify() throws", async () => {
  const server = listen([http.get('*/a', () => expect(1).toBe(2))]);
  const response = await fetch(`${url}/a`);
  expect([response.status, (await response.json()).name]).toEqual([500, 'AssertionError']);
  server.resetHandlers();
  await server.close();
  expect(() => server.webMock.verify()).toThrow(/Error in the handler GET \*\/a[^]*expected 1 to be 2/);
});

test('stubs come before handlers, and go with the history at resetHandlers', async () => {
  const { webMock, resetHandlers, events } = listen([says('/a', 'handler')]);
  const mocked = [];
  events.on('response:mocked', ({ response }) => mocked.push(response.text()));
  webMock.stubRequest('POST', `${url}/a`).toRespond().withBody('stub');
  expect(await textOf('/a', { method: 'POST', body: '{"sku":"A1"}' })).toBe('stub');
  webMock.assert.post('/a').withJSON('sku', 'A1').wasRequestedOnce();

  for (const reset of [() => webMock.reset(), () => webMock.resetStubRegistry(), resetHandlers]) {
    webMock.stubRequest('POST', '/a').toFail('reset');
    reset();
    expect(await textOf('/a', { method: 'POST' })).toBe('handler');
  }
  expect(webMock.history).toHaveLength(1);
  expect(await Promise.all(mocked)).toEqual(['stub', 'handler', 'handler', 'handler']);
});

test('wasNotRequested answers for a request that is on its way', async () => {
  const { webMock } = listen([says('/a', 'a')]);
  const answer = viaNodeHTTP('/a');
  webMock.assert.get('/b').wasNotRequested();
  webMock.assert.get('/a').wasNotRequested();
  await answer;
  expect(() => webMock.verify()).toThrow('/a');
});

test("a contract checks the handlers' responses", async () => {
  const { webMock } = listen([http.get('*/a', () => HttpResponse.json({}))]);
  const content = { 'application/json': { schema: { type: 'object', required: ['id'] } } };
  const paths = { '/a': { get: { responses: { 200: { description: 'OK', content } } } } };
  webMock.useOpenAPI({ openapi: '3.0.3', info: { title: 'T', version: '1' }, paths });
  await textOf('/a');
  expect(() => webMock.verify()).toThrow(/\bid\b/);
});

test('failConnections lasts until resetHandlers, and blockNetwork stops what would be passed on', async () => {
  const server = listen([says('/a', 'a')], {});
  server.webMock.failConnections(url, 'refused');
  await expect(textOf('/a')).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } });
  server.resetHandlers();
  server.webMock.blockNetwork({ loopback: false });
  expect(await textOf('/a')).toBe('a');
  await expect(textOf('/b')).rejects.toMatchObject({ cause: { code: 'ERR_WEBMOCKS_BLOCKED' } });
  void server.close();
  expect(await textOf('/b')).toBe('real');
});

test('HTTP over a Unix socket is taken, and passed on to that socket', async () => {
  const socketPath = join(tmpdir(), `webmocks-${randomUUID()}.sock`);
  const daemon = createServer((request, response) => (reached.push(request.url), response.end('daemon')));
  await once(daemon.listen(socketPath), 'listening');
  onTestFinished(() => daemon.close().closeAllConnections());
  const dispatcher = new Dispatcher({ connect: { socketPath } });
  const askBoth = (path) =>
    Promise.all(
      [
        once(get(`http://localhost${path}`, { socketPath }), 'response').then(([it]) => it.toArray()),
        undiciRequest(`http://localhost${path}`, { dispatcher }).then(({ body }) => body.text()),
      ].map((answer) => answer.then(String, () => 'failed')),
    );

  listen([says('/a', 'a'), http.get('*/on', () => passthrough())]);
  expect(await askBoth('/a')).toEqual(['a', 'a']);
  expect(await askBoth('/unhandled')).toEqual(['failed', 'failed']);
  expect(await askBoth('/on')).toEqual(['daemon', 'daemon']);
  expect(reached).toEqual(['/on', '/on']);
});

test('its webMock can have a port, and is not stopped under the handlers', async () => {
  const { webMock, close } = listen([says('/a', 'a')]);
  await webMock.start();
  expect(await (await fetch(webMock.urlFor('a'))).text()).toBe('a');
  await expect(webMock.stop()).rejects.toThrow('server.close()');
  expect(await textOf('/a')).toBe('a');
  void close();
  await webMock.stop();
});

test("an older server's stubs, history, errors and events are its own", async () => {
  const older = listen([says('/a', 'a'), http.get('*/broken', () => expect(1).toBe(2))]);
  const newer = listen([]);
  const matched = [];
  older.events.on('request:match', ({ request }) => matched.push(request.method));
  older.webMock.stubRequest('DELETE', '/b').withBody('abc').toRespond().withBody('stub');
  expect([await textOf('/a'), await textOf('/b', { method: 'DELETE', body: 'abc' })]).toEqual(['a', 'stub']);
  await textOf('/broken');
  await expect(viaNodeHTTP('/none')).rejects.toThrow(`No handler answered GET ${url}/none.`);

  older.webMock.assert.get('/a').wasRequestedOnce();
  expect(matched).toEqual(['GET', 'DELETE']);
  newer.webMock.verify();
  expect(() => older.webMock.verify()).toThrow('expected 1 to be 2');
  expect(reached).toEqual([]);
});

test.for(['request:start', 'request:unhandled', 'request:end'])(
  'a listener of %s that throws stops the request',
  async (type) => {
    listen([], { onUnhandledRequest: 'bypass' }).events.on(type, () => expect(1).toBe(2));
    expect([(await fetch(`${url}/a`)).status, reached]).toEqual([500, []]);
  },
);

test('what cannot be done is refused, with what to use', () => {
  const server = setupServer();
  const socket = ws.link('wss://chat.example.test').addEventListener('connection', () => {});
  expect(() => server.boundary(() => {})).toThrow(/resetHandlers[^]*useHandlers/);
  expect(() => setupServer(socket)).toThrow(/^setupServer: .*toAcceptWebSocket/);
  expect(() => server.use([says('/a', '')])).toThrow(/^use: .*Spread/);
  expect(() => server.listen({ onUnhandledRequest: 'throw' })).toThrow("one of 'warn', 'bypass', 'error'");
  expect(() => server.listen('error')).toThrow("Write { onUnhandledRequest: 'error' }");
});

test.for([
  ['is never closed', ''],
  ['is closed while a handler holds a request', 'void fetch(`${url}/never`); await server.close();'],
])('a process ends by itself if its server %s', async ([, ending]) => {
  const script = `
    import { createRequire } from 'node:module';
    import { http } from 'msw';
    const { setupServer } = createRequire(process.cwd() + '/')('../../../../dist/msw.cjs');
    const url = '${url}';
    const server = setupServer(http.get('*/a', () => new Response('a')), http.get('*/never', () => new Promise(() => {})));
    server.listen();
    console.log(await (await fetch(url + '/a')).text());
    ${ending}`;
  const options = { cwd: import.meta.dirname, timeout: 25_000 };
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', script],
    options,
  );
  expect(stdout).toBe('a\n');
});
