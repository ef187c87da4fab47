import net from 'node:net';
import { afterEach, expect, test, vi } from 'vitest';
import { runNode } from '../../support/child.js';
import { start, webMock } from '../../support/server.js';

afterEach(() => vi.restoreAllMocks());

/** Fails the first attempts to listen as the system would. Any host but 127.0.0.1 is opened through `listen`. */
function refuseListening(code, times) {
  const listen = vi.spyOn(net.Server.prototype, 'listen');
  for (let i = 0; i < times; i++) {
    listen.mockImplementationOnce(function () {
      process.nextTick(() => this.emit('error', Object.assign(new Error(code), { code })));
      return this;
    });
  }
}

test('portFrom counts up past ports that the system reserves', async () => {
  refuseListening('EACCES', 3);
  const server = await start({ host: 'localhost', portFrom: 23_000 });
  expect(server.port).toBeGreaterThanOrEqual(23_003);
  expect((await fetch(server.baseURL)).status).toBe(501);
});

test('a restart takes another port if the system has reserved the old one', async () => {
  const server = await start({ host: 'localhost' });
  await server.stop();
  refuseListening('EACCES', 1);
  await server.start();
  expect((await fetch(server.baseURL)).status).toBe(501);
});

test.each([
  ['EACCES', { port: 23_000 }],
  ['EMFILE', { portFrom: 23_000 }],
])('%s with %j is an error', async (code, choice) => {
  refuseListening(code, 1);
  await expect(start({ host: 'localhost', ...choice })).rejects.toMatchObject({ code });
});

test('a port that is taken is named', async () => {
  await expect(start({ port: webMock.port })).rejects.toThrow(`Port ${webMock.port} on 127.0.0.1 is already`);
});

const START_AND_INTERCEPT = `
  const webMock = await WebMock.start();
  webMock.intercept('http://api.test');
  console.log((await fetch(webMock.baseURL)).status, (await fetch('http://api.test')).status);
  await webMock.stop();`;

test.runIf(net.BoundSocket)('where Node has BoundSocket, only Node itself calls _listen2', async () => {
  const output = await runNode(`
    import net from 'node:net';
    import { WebMock } from 'webmocks';
    const { _listen2 } = net.Server.prototype;
    net.Server.prototype._listen2 = function (host, ...rest) {
      if (host) throw new Error('It was called with an address.');
      return _listen2.call(this, host, ...rest);
    };
    ${START_AND_INTERCEPT}`);
  expect(output).toBe('501 501');
});

test('a BoundSocket that is not implemented is passed over', async () => {
  const output = await runNode(`
    import net from 'node:net';
    import { WebMock } from 'webmocks';
    Object.defineProperty(net, 'BoundSocket', { value: function () { throw new Error('Not implemented'); } });
    ${START_AND_INTERCEPT}`);
  expect(output).toBe('501 501');
});
