import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { get, multipart, post, postJSON, send, statusOf, textOf } from '../../support/client.js';
import { file, real, record } from '../../support/recording.js';
import { restartWith, start, webMock } from '../../support/server.js';

function countUp() {
  let n = 0;
  real.stubRequest('*', '*').toRespondWith((_, response) => response.withBody(`${++n}`));
}

test('equal requests are answered in order; the last GET repeats, and any other is used up', async () => {
  countUp();
  await record(async () => {
    for (const method of ['GET', 'POST', 'GET', 'POST']) await get('/', { method });
  });
  webMock.useRecording(file, { upstream: real.baseURL });
  const answers = [];
  for (const method of ['POST', 'POST', 'POST', 'GET', 'GET', 'GET'])
    answers.push(await textOf('/', { method }));
  expect(answers).toEqual([
    '2',
    '4',
    expect.stringMatching(/recordings.har, entry 2[^]*used up/),
    '1',
    '3',
    '3',
  ]);
  expect(real.history).toHaveLength(4);
});

describe('a request matches by content', () => {
  const typed = (type, body) => ({ headers: { 'content-type': type }, body });
  const form = (body) => typed('application/x-www-form-urlencoded', body);
  const upload = (byte, name = 'a.bin') =>
    multipart([
      ['t', 'x'],
      ['f', new Blob([Buffer.from([0xff, byte])]), name],
    ]);
  test.each([
    ['a query', {}, { path: '/?a=1&b=%20&b=2' }, { path: '/?b=2&b=+&a=1' }, { path: '/?a=1&b=2' }, 'query'],
    [
      'JSON',
      {},
      { body: '{"a":1,"b":[9007199254740993]}' },
      { body: '{ "b": [9007199254740993], "a": 1.0 }' },
      { body: '{"a":1,"b":[9007199254740992]}' },
      'b[0]',
    ],
    [
      'XML',
      {},
      { body: '<p:a xmlns:p="u" x="1" y="2"><b>1</b></p:a>' },
      { body: '<q:a y="2" x="1" xmlns:q="u">\n<b>1</b></q:a>' },
      { body: '<a x="1" y="2"><b>1</b></a>' },
      'xml',
    ],
    ['a form', {}, form('a=1&b=2'), form('b=2&a=1'), form('a=1&b=2&c'), 'form'],
    ['multipart', {}, upload(1), upload(1), upload(2), 'f.content'],
    [
      'bytes',
      {},
      { body: Buffer.from([0, 255]) },
      { body: Buffer.from([0, 255]) },
      { body: Buffer.from([0, 254]) },
      'body',
    ],
    ['no body', {}, { body: '' }, { body: '' }, { body: 'a' }, 'body'],
    [
      'a header',
      { matchHeaders: ['X-Op'] },
      { headers: { 'x-op': 'a', 'x-b': 1 } },
      { headers: { 'x-op': 'a' } },
      { headers: { 'x-op': 'b' } },
      'x-op',
    ],
    [
      'an ignored query',
      { ignore: { query: ['t'] } },
      { path: '/?t=1&a=1' },
      { path: '/?a=1' },
      { path: '/?t=1' },
      'query',
    ],
    [
      'an ignored field',
      { ignore: { form: ['m'] } },
      form('m[t]=1&a=1'),
      form('m[t]=2&a=1'),
      form('m[t]=1&a=2'),
      'form',
    ],
    [
      'an ignored path',
      { ignore: { json: ['$..id'] } },
      { body: '[{"id":1,"a":1}]' },
      { body: '[{"id":"x","a":1}]' },
      { body: '[{"id":1,"a":2}]' },
      '[0].a',
    ],
    [
      'a placeholder',
      {},
      { body: '{"password":"first one","a":1}' },
      { body: '{"password":7,"a":1}' },
      { body: '{"a":1}' },
      'password',
    ],
  ])('%s', async (_what, options, recorded, equal, other, difference) => {
    countUp();
    await record(async () => send(await recorded), options);
    webMock.useRecording(file, options);
    const { status, text } = await send(await other);
    expect([status, text.split('\n').find((line) => line.includes('✗'))]).toEqual([
      501,
      expect.stringContaining(difference),
    ]);
    expect((await send(await equal)).text).toBe('1');
  });
});

test('entries are optional, lie beneath declared stubs, and go at reset()', async () => {
  countUp();
  await record(() => Promise.all([get('/a'), get('/b')]));
  await restartWith({ strict: true });
  webMock.stubRequest('*', '*').withPriority(-9).toRespond(418);
  webMock.useRecording(file);
  expect(await statusOf('/a')).toBe(418);
  webMock.reset();
  expect(webMock.stubRegistry).toEqual([]);
});

test('the origin counts only if it is intercepted', async () => {
  const other = await start();
  countUp();
  webMock.intercept(real.baseURL, other.baseURL);
  await record(() => fetch(real.urlFor('a')), { upstream: undefined });
  webMock.useRecording(file);
  expect(await (await fetch(other.urlFor('a'))).text()).toContain('✗ origin');
  expect([await (await fetch(real.urlFor('a'))).text(), await textOf('/a'), real.history.length]).toEqual([
    '1',
    '1',
    1,
  ]);
});

test('the same traffic gives the same bytes, and links lead to the server that replays', async () => {
  const texts = [];
  for (const run of [1, 2]) {
    await restartWith({});
    const upstream = await start();
    upstream.stubRequest('*', '*').toRespondWith((request, response) =>
      response
        .withHeaders({ Location: upstream.urlFor('v1/next'), Date: run })
        .withContentEncoding('gzip')
        .withBody(`é ${request.query.get('back')}`)
        .withDelay(run * 10),
    );
    const paths = [
      `/a?back=${encodeURIComponent(webMock.baseURL)}`,
      `/b?t=${run}&signature=sig-number-${run}`,
    ];
    const calls = async () => {
      await Promise.all(
        (run === 1 ? paths : paths.reverse()).map((path) =>
          textOf(path, { headers: { 'Idempotency-Key': `${run}` } }),
        ),
      );
      await send(await multipart([['a', '1']]));
    };
    texts.push(await record(calls, { upstream: upstream.urlFor('v1'), ignore: { query: ['t'] } }));
  }
  expect(texts[1]).toBe(texts[0]);
  expect(texts[0]).toContain('"text": "é null"');
  await restartWith({});
  webMock.useRecording(file);
  const response = await get('/a?back=x');
  expect([await response.text(), response.headers.get('location')]).toEqual([
    `é ${webMock.baseURL}`,
    webMock.urlFor('next'),
  ]);
});

test("'missing' keeps its entries and adds all of many parallel requests; 'all' starts anew", async () => {
  countUp();
  const entriesOf = (text) => JSON.parse(text).log.entries;
  const first = entriesOf(await record(() => textOf('/old'), { record: 'missing' }));
  vi.stubEnv('WEBMOCKS_RECORD', 'missing');
  const paths = ['/old', ...Array.from({ length: 40 }, (_, i) => `/${i}`)];
  const second = entriesOf(
    await record(() => Promise.all(paths.map((path) => textOf(path))), { record: undefined }),
  );
  vi.unstubAllEnvs();
  expect([second.length, second[0], real.history.length]).toEqual([41, first[0], 41]);
  expect(entriesOf(await record(() => textOf('/old')))).toHaveLength(1);
});

test('a client that gave up meets the same silence in replay', async () => {
  real.stubRequest('GET', '/').toFail('hang');
  const impatient = () => expect(get('/', { signal: AbortSignal.timeout(100) })).rejects.toThrow(/timeout/);
  await record(impatient);
  webMock.useRecording(file);
  await impatient();
});

describe('the old file stays', () => {
  test.each([
    ['nothing was recorded', () => {}, undefined],
    [
      'an upstream was down',
      async () => (await textOf('/a'), await real.stop(), await textOf('/b')),
      'could not be reached',
    ],
    ['a body is too large', () => post('/', Buffer.alloc(33 * 1024 * 1024)), 'larger than 32 MiB'],
    [
      'a body cannot be searched',
      () => post('/', 'a', { 'content-encoding': 'made-up' }),
      'searched for secrets',
    ],
  ])('if %s', async (_why, calls, message) => {
    writeFileSync(file, 'old');
    await (message ? expect(record(calls)).rejects.toThrow(message) : record(calls));
    expect(readFileSync(file, 'utf8')).toBe('old');
  });

  test('if the run is killed, and while it lives no other server may record that file', async () => {
    writeFileSync(file, 'old');
    const code = `
      const webMock = await (await import('webmocks')).WebMock.start();
      webMock.useRecording(${JSON.stringify(file)}, { record: 'all', upstream: '${real.baseURL}' });
      console.log((await fetch(webMock.baseURL)).status);`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', code]);
    await once(child.stdout, 'data');
    expect(() => webMock.useRecording(file, { record: 'all' })).toThrow(
      `another server, in process ${child.pid}`,
    );
    child.kill('SIGKILL');
    await once(child, 'exit');
    expect(readFileSync(file, 'utf8')).toBe('old');
    expect(await record(() => textOf())).toContain('"format": 1');
  });
});

test('stop() writes the file, and two servers of one process cannot both record it', async () => {
  webMock.useRecording(file, { record: 'all', upstream: real.baseURL });
  expect(() => real.useRecording(file, { record: 'missing' })).toThrow('another server');
  await postJSON('/', {});
  expect(existsSync(file)).toBe(false);
  await webMock.stop();
  expect(existsSync(file)).toBe(true);
});

test('a file past the limit is refused unread', () => {
  writeFileSync(file, '');
  truncateSync(file, 300 * 1024 * 1024);
  expect(() => webMock.useRecording(file)).toThrow('larger than 256 MiB');
});

test.each([
  [{}, /does not exist.*WEBMOCKS_RECORD=missing/],
  [{ record: true }, /false, 'missing' or 'all'/],
  [{ record: 'all', secrets: { KEY: undefined } }, /Is its variable set/],
  [{ secrets: { 'a b': 'value' } }, /only letters/],
  [{ ignore: { json: ['a..b'] } }, /malformed/],
  [{ ignore: { headers: [] } }, /unknown option/],
  [{ matchHeaders: 'X-A' }, /an array/],
])('%j throws', (options, message) => expect(() => webMock.useRecording(file, options)).toThrow(message));

test('a recording of format 1 replays', async () => {
  webMock.useRecording('test/support/fixtures/format-1.har', {
    secrets: { TOKEN: 'a/b' },
    ignore: { query: ['t'] },
  });
  const order = await postJSON('/orders?t=9', { sku: 'A1', password: 'any' });
  expect([order.status, order.headers.get('location'), await order.text()]).toEqual([
    201,
    webMock.urlFor('orders/7'),
    '{"id":7,"by":"a\\/b","in":"YS9i","access_token":"{{ACCESS_TOKEN}}","text":"{{TOKEN}} é"}',
  ]);
  expect([...(await send({ method: 'PUT', path: '/logo', body: Buffer.from([0, 255]) })).bytes]).toEqual([
    255, 0,
  ]);
});
