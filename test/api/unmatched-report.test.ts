import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { WebMock } from 'webmocks';
import { runNode } from '../support/child.js';

let printed;
beforeEach(() => {
  printed = '';
  const write = vi.spyOn(process.stderr, 'write').mockImplementation((text) => Boolean((printed += text)));
  onTestFinished(() => write.mockRestore());
});

async function afterMistypedStub(options = {}, paths = ['orders']) {
  const webMock = await WebMock.start(options);
  onTestFinished(() => webMock.stop());
  webMock.stubRequest('GET', '/order');
  for (const path of paths) await fetch(webMock.urlFor(path));
  return webMock;
}

test.each(['stop', 'reset'])('%s() prints the report once, however often the client retried', async (end) => {
  const webMock = await afterMistypedStub({}, ['orders', 'orders', 'orders']);
  expect(printed).toBe('');
  await webMock[end]();
  expect(printed).toMatch(
    /^webmocks: No stub matched GET \/orders\.\n\nClosest stub: GET \/order,[^]*strict: false/,
  );
  await webMock.stop();
  expect(printed.match(/No stub matched/g)).toHaveLength(1);
});

test('it is printed after the history and the stubs were cleared, and for a stub that came too late', async () => {
  const cleared = await afterMistypedStub();
  cleared.resetHistory();
  cleared.resetStubRegistry();
  await cleared.stop();
  await using late = await WebMock.start();
  await fetch(late.urlFor('early'));
  late.stubRequest('GET', '/early');
  late.reset();
  expect(printed.match(/No stub matched.*/g)).toEqual([
    'No stub matched GET /orders.',
    'No stub matched GET /early.',
  ]);
});

test('an assertion excuses the requests that it matches, and no others', async () => {
  const paths = Array.from({ length: 13 }, (_, i) => `known/${i}`);
  const webMock = await afterMistypedStub({}, ['orders', ...paths, 'last']);
  webMock.assert.get('/known/:id').wasRequested();
  webMock.assert.get('/orders').withHeader('x-a').wasNotRequested();
  await webMock.stop();
  expect(printed.match(/No stub matched.*/g)).toEqual([
    'No stub matched GET /orders.',
    'No stub matched 1 further request.',
  ]);
});

test('nothing is printed with no stub, with strict given, or after noUnmatchedRequests() has shown it', async () => {
  const bare = await WebMock.start();
  await fetch(bare.baseURL);
  await bare.stop();
  await (await afterMistypedStub({ strict: false })).stop();
  await expect((await afterMistypedStub({ strict: 'requests' })).stop()).rejects.toThrow('No stub matched');
  const shown = await afterMistypedStub();
  expect(() => shown.assert.noUnmatchedRequests()).toThrow('No stub matched');
  await shown.stop();
  expect(printed).toBe('');
});

test('under node:test it stands beside a test that has failed, and does not go through console', async () => {
  const { stderr } = await runNode(`
    import { test } from 'node:test';
    import { WebMock } from 'webmocks';
    console.error = console.warn = () => {};
    test('orders', async (t) => {
      const webMock = await WebMock.start();
      t.after(() => webMock.stop());
      webMock.stubRequest('GET', '/order');
      if (!(await fetch(webMock.urlFor('orders'))).ok) throw new Error('The client has failed.');
    });`).catch((error) => error);
  expect(stderr).toContain('No stub matched GET /orders');
});
