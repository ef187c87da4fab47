import { networkInterfaces } from 'node:os';
import { expect, test } from 'vitest';
import { WebMock } from 'webmocks';
import { start, webMock } from '../support/server.js';

const hasIPv6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => address === '::1');

test('each server gets a free port of its own on 127.0.0.1', async () => {
  const other = await start();
  expect(other.port).not.toBe(webMock.port);
  expect(other.baseURL).toBe(`http://127.0.0.1:${other.port}`);
});

test('a fixed port can be a number or an option', async () => {
  const { port } = webMock;
  await webMock.stop();
  await (await start(port)).stop();
  expect((await fetch((await start({ port })).baseURL)).url).toBe(`http://127.0.0.1:${port}/`);
});

test('a port that is taken is named, and the start can be tried again', async () => {
  const second = new WebMock(webMock.port);
  await expect(second.start()).rejects.toMatchObject({
    code: 'EADDRINUSE',
    message: expect.stringContaining(`Port ${webMock.port}`),
  });
  await webMock.stop();
  expect((await second.start()).port).toBe(webMock.port);
  await second.stop();
});

test('portFrom counts up past ports that are taken, also for servers that start at once', async () => {
  const servers = await Promise.all([1, 2, 3].map(() => start({ portFrom: webMock.port })));
  const ports = servers.map(({ port }) => port);
  expect(new Set(ports).size).toBe(3);
  expect(Math.min(...ports)).toBeGreaterThan(webMock.port);
  expect(Math.max(...ports)).toBeLessThan(webMock.port + 50);
});

test.skipIf(!hasIPv6)('::1 gives a bracketed baseURL', async () => {
  const server = await start({ host: '::1' });
  expect(server.baseURL).toBe(`http://[::1]:${server.port}`);
  expect((await fetch(server.baseURL)).status).toBe(501);
});

test('before the start, the address throws and says why', () => {
  const server = new WebMock();
  for (const read of [
    () => server.port,
    () => server.baseURL,
    () => server.urlFor('a'),
    () => server.certificate,
  ]) {
    expect(read).toThrow(/before the server has started/);
  }
});

test.each([
  [['a'], '/a'],
  [['/a'], '/a'],
  [[''], '/'],
  [['//a'], '//a'],
  [['é b/%2F'], '/%C3%A9%20b/%2F'],
  [['a', { q: 'a b&', n: [1, true] }], '/a?q=a+b%26&n=1&n=true'],
  [['a?x=1', new URLSearchParams('y=2')], '/a?x=1&y=2'],
  [['a', {}], '/a'],
])('urlFor(...%j) ends in %s', (args, end) => {
  expect(webMock.urlFor(...args)).toBe(webMock.baseURL + end);
});

test('urlFor refuses an undefined value and a full URL', () => {
  expect(() => webMock.urlFor('a', { q: undefined })).toThrow(/'q'.*undefined/);
  expect(() => webMock.urlFor(webMock.baseURL)).toThrow(/not a full URL/);
});

test.each([
  [{ prot: 1 }, /unknown option 'prot'/],
  [{ port: 1, portFrom: 2 }, /exclude each other/],
  [70_000, /from 0 to 65535/],
  ['8080', /must be an object/],
  [{ host: '' }, /host/],
  [{ host: 'localhost:80' }, /host/],
  [{ strict: 'yes' }, /true or false/],
  [{ maxBodyBytes: -1 }, /maxBodyBytes/],
  [{ https: { key: 'key.pem', cert: 'cert.pem' } }, /read the file first/],
  [{ https: { pfx: '' } }, /unknown option 'pfx'/],
])('the options %j are refused', async (options, message) => {
  expect(() => new WebMock(options)).toThrow(message);
  await expect(WebMock.start(options)).rejects.toThrow(message);
});
