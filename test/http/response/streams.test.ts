import { EventSource } from 'eventsource';
import { once } from 'node:events';
import { truncateSync, writeFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { runNode } from '../../support/child.js';
import { get, send, statusOf, textOf } from '../../support/client.js';
import { temporaryPath } from '../../support/files.js';
import { gate } from '../../support/outcomes.js';
import { webMock } from '../../support/server.js';

const respond = () => webMock.stubRequest('*', '/').toRespond();

test.each([
  ['an array', () => ['é', '', Buffer.from('b')]],
  ['a Node stream', () => Readable.from(['é', 'b'])],
  ['a web stream', () => new Blob(['é', 'b']).stream()],
])('%s is made anew for each request', async (_what, produce) => {
  respond().withStream(produce);
  expect([await textOf(), await textOf()]).toEqual(['éb', 'éb']);
});

test.each([undefined, 'gzip', 'deflate', 'br'])(
  'each piece arrives before the next exists, with the encoding %s',
  async (encoding) => {
    const [first, second] = [gate(), gate()];
    const response = respond().withStream(async function* () {
      yield await first.opened;
      yield await second.opened;
    });
    if (encoding) response.withContentEncoding(encoding);
    const reader = (await get()).body.pipeThrough(new TextDecoderStream()).getReader();
    first.open('one');
    expect((await reader.read()).value).toBe('one');
    second.open('two');
    expect([(await reader.read()).value, (await reader.read()).done]).toEqual(['two', true]);
  },
);

test('an endless producer leaves the test room to run, and ends when the client leaves', async () => {
  const { opened, open } = gate();
  respond().withStream(function* () {
    try {
      for (;;) yield 'x';
    } finally {
      open('ended');
    }
  });
  const reader = (await get()).body.getReader();
  await reader.read();
  await reader.cancel();
  expect([await opened, webMock.history.last.aborted]).toEqual(['ended', true]);
});

test('a silent Node or web stream is closed by reset()', async () => {
  const [nodeStream, cancelled] = [new PassThrough(), gate()];
  respond()
    .withStream(() => nodeStream)
    .thenRespond()
    .withStream(() => new ReadableStream({ cancel: cancelled.open }));
  const responses = [await get(), await get()];
  webMock.reset();
  await cancelled.opened;
  expect(nodeStream.destroyed).toBe(true);
  for (const response of responses) await expect(response.text()).rejects.toThrow();
});

test('HEAD does not start the producer', async () => {
  const produce = vi.fn(() => ['a']);
  respond().withStream(produce);
  expect((await send({ method: 'HEAD' })).status).toBe(200);
  expect(produce).not.toHaveBeenCalled();
});

test('an error in a producer breaks the response and reaches verify()', async () => {
  const error = new Error('dry');
  respond().withStream(async function* () {
    yield 'a';
    throw error;
  });
  await expect(textOf()).rejects.toThrow();
  expect(() => webMock.verify()).toThrow(expect.objectContaining({ cause: error }));
});

test('an error in a producer after the client has left still reaches verify()', async () => {
  const [left, thrown] = [gate(), gate()];
  respond().withStream(async function* () {
    yield 'a';
    await left.opened;
    setImmediate(thrown.open);
    throw new Error('too late');
  });
  const reader = (await get()).body.getReader();
  await reader.read();
  await reader.cancel();
  await webMock.idle({ timeout: 5000 });
  left.open();
  await thrown.opened;
  expect(() => webMock.verify()).toThrow(/too late/);
});

test.each([
  ['no iterable', () => 7, /an iterable/],
  ['a promise', async () => ['a'], /async function\*/],
])('a producer that returns %s gives 500', async (_what, produce, message) => {
  respond().withStream(produce);
  expect(await statusOf()).toBe(500);
  expect(() => webMock.verify()).toThrow(message);
});

test.each([
  ['a piece that is an object', (r) => r.withStream(() => [{}]), /each piece/],
  ['an event that is a string', (r) => r.withEvents(() => ['a']), /an event must be an object/],
  [
    'an event with a misspelt key',
    (r) => r.withEvents(() => [{ data: 1, type: 'a' }]),
    /unknown option 'type'/,
  ],
  ['a line break in an id', (r) => r.withEvents(() => [{ data: 1, id: 'a\nb' }]), /one line/],
])('%s reaches verify()', async (_what, declare, message) => {
  declare(respond());
  await expect(textOf()).rejects.toThrow();
  expect(() => webMock.verify()).toThrow(message);
});

test('an iterable in place of a function throws when declared', () => {
  expect(() => respond().withStream(['a'])).toThrow(/new iterable for each request/);
});

test('an EventSource gets each event whole, and resumes from the last id', async () => {
  respond()
    .withEvents(() => [
      { data: ' a\n\nb\r\nc' },
      { event: 'token', id: 7, retry: 1, data: { n: 1n } },
      { data: '' },
    ])
    .thenRespond(204);
  const source = new EventSource(webMock.baseURL);
  const events = [];
  for (const type of ['message', 'token'])
    source.addEventListener(type, ({ data }) => events.push([type, data]));
  while (source.readyState !== source.CLOSED) await once(source, 'error');
  expect(events).toEqual([
    ['message', ' a\n\nb\nc'],
    ['token', '{"n":1}'],
    ['message', ''],
  ]);
  webMock.assert.get('/').withHeader('Last-Event-ID', 7).wasRequestedOnce();
});

test.each(['stream', 'file'])(
  'a %s of 1 GiB to a slow reader adds less than 100 MB',
  async (kind) => {
    const path = temporaryPath('sparse.bin');
    writeFileSync(path, '');
    truncateSync(path, 2 ** 30);
    const output = await runNode(
      `
    import { execFile } from 'node:child_process';
    import { promisify } from 'node:util';
    import { WebMock } from 'webmocks';
    const webMock = await WebMock.start();
    const response = webMock.stubRequest('GET', '/').toRespond();
    if (${kind === 'file'}) response.withBodyFile(${JSON.stringify(path)});
    else response.withStream(function* () { for (let i = 0; i < 2 ** 14; i++) yield Buffer.alloc(2 ** 16, i); });
    const reader = \`require('node:http').get(process.argv[1], (response) => setTimeout(() => {
      let bytes = 0;
      response.on('data', (piece) => (bytes += piece.length)).on('end', () => console.log(bytes));
    }, 500))\`;
    const before = process.resourceUsage().maxRSS;
    const { stdout } = await promisify(execFile)(process.execPath, ['-e', reader, webMock.baseURL]);
    console.log(JSON.stringify([Number(stdout), (process.resourceUsage().maxRSS - before) / 1000]));
    await webMock.stop();`,
      { timeout: 110_000 },
    );
    const [bytes, addedMB] = JSON.parse(output);
    expect(bytes).toBe(2 ** 30);
    expect(addedMB).toBeLessThan(100);
  },
  120_000,
);
