import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { WebMock } from 'webmocks';
import { runNode } from '../support/child.js';
import { beginUpload, connect, get, post, send, statusOf } from '../support/client.js';
import { gate } from '../support/outcomes.js';
import { webMock } from '../support/server.js';

test('stubs may come before the start, and survive a restart', async () => {
  const server = new WebMock();
  server.stubRequest('GET', '/').toRespond(201);
  for (let i = 0; i < 2; i++) {
    await server.start();
    expect((await fetch(server.baseURL)).status).toBe(201);
    await server.stop();
  }
  expect(server.history).toHaveLength(2);
});

test('a second start rejects', async () => {
  await expect(webMock.start()).rejects.toThrow(/already started/);
});

test('stop() frees the port, and the history stays', async () => {
  await get('/a');
  await webMock.stop();
  await expect(send()).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  webMock.assert.get('/a').wasRequested();
});

test('stop() during the start leaves nothing listening', async () => {
  const server = new WebMock();
  await Promise.all([server.start(), server.stop(), server.stop()]);
  await expect(send({ to: server })).rejects.toMatchObject({ code: 'ECONNREFUSED' });
});

test('await using stops the server', async () => {
  let outer;
  {
    await using server = await WebMock.start();
    expect((await send({ to: (outer = server) })).status).toBe(501);
  }
  await expect(send({ to: outer })).rejects.toMatchObject({ code: 'ECONNREFUSED' });
});

test('a pooled fetch survives 60 restarts on one port', async () => {
  webMock.stubRequest('POST', '/');
  for (let i = 0; i < 60; i++) {
    await (await post('/', 'x')).text();
    await webMock.stop();
    await webMock.start();
  }
  webMock.assert.post('/').wasRequestedTimes(60);
});

test('after stop() the process exits by itself, whatever was open', async () => {
  const output = await runNode(`
    import net from 'node:net';
    import { WebMock } from 'webmocks';
    const webMock = await WebMock.start({ maxBodyBytes: 10 });
    webMock.stubRequest('GET', '/slow').toRespond().withDelay(60_000);
    webMock.stubRequest('GET', '/stream').toRespond().withStream(async function* () { yield 'a'; await new Promise(() => {}); });
    webMock.intercept('http://127.0.0.1:1');
    const open = (bytes) => net.connect(webMock.port, '127.0.0.1').on('error', () => {}).resume().write(bytes);
    for (const path of ['idle', 'slow', 'stream']) open('GET /' + path + ' HTTP/1.1\\r\\n\\r\\n');
    open('POST / HTTP/1.1\\r\\nContent-Length: 11\\r\\n\\r\\n');
    open('GET /half');
    await webMock.assert.request('*', '*').wasRequestedWithin(60_000, { atLeast: 4 });
    await webMock.stop().catch(() => {});
    console.log(process.getActiveResourcesInfo().filter((kind) => /Timeout|Server/.test(kind)).length);`);
  expect(output).toBe('0');
});

test("a keep-alive socket outlives Node's 5 s default", async () => {
  webMock.stubRequest('GET', '/');
  const connection = await connect();
  connection.socket.write('GET / HTTP/1.1\r\n\r\n');
  expect(await connection.until(/\r\n\r\n/)).not.toMatch(/timeout=/);
  await sleep(6500);
  connection.socket.write('GET /again HTTP/1.1\r\n\r\n');
  expect(await connection.until(/501/)).toContain('501');
});

test('each reset clears its own part, and the port stays', async () => {
  const { port } = webMock;
  webMock.stubRequest('GET', '/');
  await get();
  webMock.resetHistory();
  expect([webMock.history.length, await statusOf()]).toEqual([0, 200]);
  webMock.resetStubRegistry();
  expect([webMock.history.length, await statusOf()]).toEqual([1, 501]);
  webMock.stubRequest('GET', '/');
  webMock.reset();
  expect([webMock.history.length, webMock.stubRegistry.length, webMock.port]).toEqual([0, 0, port]);
});

test('an upload that began before reset() is not in the new history, and uses no new stub', async () => {
  const upload = await beginUpload();
  webMock.reset();
  const stub = webMock.stubRequest('POST', '/upload');
  expect(await upload.finish()).toContain('503');
  await upload.closed;
  expect([webMock.history, stub.requests, upload.error]).toEqual([[], [], undefined]);
});

test('a responder that finishes after reset() sends nothing and tells no listener', async () => {
  const [{ opened, open }, listener] = [gate(), vi.fn()];
  webMock.stubRequest('GET', '/').toRespondWith(() => opened);
  webMock.on('response', listener);
  const failed = expect(get()).rejects.toThrow();
  await webMock.assert.get('/').wasRequestedWithin(5000);
  webMock.reset();
  open();
  await failed;
  expect(listener).not.toHaveBeenCalled();
});

test('a client that leaves during an upload is recorded, and uses no stub', async () => {
  const stub = webMock.stubRequest('POST', '/upload').toRespond().once();
  (await beginUpload()).socket.end();
  const request = await webMock.assert.post('/upload').wasRequestedWithin(5000);
  expect([request.aborted, request.signal.aborted, request.text(), stub.requests]).toEqual([
    true,
    true,
    'abc',
    [],
  ]);
  webMock.assert.post('/upload').withBody('abc').wasNotRequested();
  webMock.assert.noUnmatchedRequests();
});

test('an upload that stop() cuts off is recorded', async () => {
  await beginUpload();
  await webMock.stop();
  expect(webMock.assert.post('/upload').wasRequested().aborted).toBe(true);
});

test('a client that leaves during a large body is marked, and one that reads it all is not', async () => {
  webMock.stubRequest('GET', '/').toRespond().withBody(Buffer.alloc(50_000_000));
  await send();
  const { socket } = await connect();
  socket.once('data', () => socket.destroy()).write('GET / HTTP/1.1\r\n\r\n');
  await webMock.assert.get('/').wasRequestedWithin(5000, { atLeast: 2 });
  await webMock.idle({ timeout: 5000 });
  expect(webMock.history.map(({ aborted }) => aborted)).toEqual([false, true]);
});

test('printStubRegistry prints each stub with its pattern, responses and line', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  webMock
    .stubRequest('post', '/a/:id')
    .withHeader('X-A', /b/)
    .withJSON('n', 1)
    .toRespond(503)
    .once()
    .thenFail('reset');
  webMock.stubRequest('GET', '*');
  webMock.printStubRegistry();
  const printed = log.mock.calls.flat();
  log.mockRestore();
  expect(printed).toEqual([webMock.stubRegistry.join('\n')]);
  expect(String(webMock.stubRegistry[0])).toMatch(
    /^POST \/a\/:id with header x-a: \/b\/, json n: 1 → 503 once, then the fault 'reset' \(declared at .*life-cycle.test.ts:\d+:\d+\)$/,
  );
  expect(() => webMock.stubRegistry.pop()).toThrow();
});
