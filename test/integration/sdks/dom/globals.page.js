import { expect, onTestFinished, test, vi } from 'vitest';
import { WebMock } from 'webmocks';

const globals = () => [fetch, Request, Response, Headers, FormData];

test('the globals are back once the last server that was made has stopped', async () => {
  const before = globals();
  const [first, second] = [new WebMock({ dom: true }), new WebMock({ dom: true })];
  await first.start();
  await first.stop();
  expect(fetch).not.toBe(before[0]);
  await second.start();
  second.stubRequest('GET', '/').toRespond(201);
  expect((await fetch('/')).status).toBe(201);
  await second.stop();
  expect(globals()).toEqual(before);
});

test('a mock in the place of fetch gets its calls as they were made', async () => {
  const mock = vi.fn(() => 'mocked');
  vi.stubGlobal('fetch', mock);
  onTestFinished(() => void vi.unstubAllGlobals());
  const webMock = await WebMock.start({ dom: true });
  expect(fetch('/a', { method: 'PUT' })).toBe('mocked');
  expect(mock.mock.calls).toEqual([['/a', { method: 'PUT' }]]);
  await webMock.stop();
});

test("a wrapper that is put around the page's fetch before the start gets its calls as they were made", async () => {
  const webMock = new WebMock({ dom: true });
  onTestFinished(() => webMock.stop());
  const calls = [];
  const wrapped = fetch;
  globalThis.fetch = (...args) => (calls.push(args), wrapped(...args));
  await webMock.start();
  webMock.stubRequest('PUT', '/a').toRespond(201);
  expect((await fetch('/a', { method: 'PUT' })).status).toBe(201);
  expect(calls).toEqual([['/a', { method: 'PUT' }]]);
});

test('the origin of a location that the test has replaced is the one that is served', async () => {
  const other = await WebMock.start();
  onTestFinished(() => other.stop());
  const origin = `http://localhost:${other.port}`;
  vi.stubGlobal('location', { origin, href: `${origin}/` });
  onTestFinished(() => void vi.unstubAllGlobals());
  const webMock = await WebMock.start({ dom: true });
  webMock.stubRequest('GET', '/').toRespond(201);
  expect((await fetch(origin)).status).toBe(201);
  await webMock.stop();
});
