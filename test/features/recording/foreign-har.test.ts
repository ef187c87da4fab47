import { symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { get, multipart, send } from '../../support/client.js';
import { temporaryPath } from '../../support/files.js';
import { rejectionOf } from '../../support/outcomes.js';
import { file } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const headers = (values) => Object.entries(values).map(([name, value]) => ({ name, value }));
const entry = (response, request = {}) => ({
  request: { method: 'GET', url: 'https://api.test/', ...request },
  response: { status: 200, content: { text: 'é' }, ...response },
});
const harText = (...entries) => JSON.stringify({ log: { entries } }, null, 2);

function use(text) {
  writeFileSync(file, text);
  webMock.useRecording(file);
}

test.each([
  ['a byte-order mark', `\ufeff${harText(entry())}`],
  ['UTF-16', Buffer.from(`\ufeff${harText(entry())}`, 'utf16le')],
  [
    'headers that no longer fit',
    harText(
      entry({
        headers: headers({
          ':status': '200',
          'Content-Encoding': 'br',
          'content-length': 9,
          'Transfer-Encoding': 'chunked',
        }),
      }),
    ),
  ],
  ['base64', harText(entry({ content: { text: 'w6k=', encoding: 'base64' } }))],
  [
    'a body that is still compressed',
    harText(
      entry({
        headers: headers({ 'Content-Encoding': 'gzip' }),
        content: { text: gzipSync('é').toString('base64'), encoding: 'base64' },
      }),
    ),
  ],
  [
    'an empty postData',
    harText(entry({}, { postData: { mimeType: '', text: '', params: [] }, bodySize: -1 })),
  ],
  [
    'entries that are no HTTP',
    harText(entry({ status: 101 }, { url: 'wss://api.test/ws' }), entry({}, { url: 'data:,a' }), entry()),
  ],
  [
    'the same path at a later origin',
    harText(entry(), entry({ status: 404 }, { url: 'https://other.test/' })),
  ],
])('a file with %s replays', async (_what, text) => {
  use(text);
  expect(await (await get()).text()).toBe('é');
});

test('mimeType and its charset, joined cookies, 304, status 0 and a _file are honoured', async () => {
  writeFileSync(join(dirname(file), 'body.bin'), Buffer.from([0, 255]));
  const latin = {
    headers: headers({ 'set-cookie': 'a=1\nb=2' }),
    content: { mimeType: 'a/b; charset=latin1', text: 'é' },
  };
  use(
    harText(
      entry(latin),
      entry({ status: 304 }),
      entry({ content: { _file: 'body.bin' } }),
      entry({ status: 0, content: {} }),
    ),
  );
  expect(await send()).toMatchObject({
    bytes: Buffer.from([0xe9]),
    headers: { 'content-type': latin.content.mimeType, 'set-cookie': ['a=1', 'b=2'] },
  });
  expect([await send(), await send()]).toMatchObject([
    { status: 304, text: '' },
    { bytes: Buffer.from([0, 255]) },
  ]);
  expect((await rejectionOf(send())).code).toBe('ECONNRESET');
});

test('a request body is matched by its params, and not at all where the file lacks it', async () => {
  const posted = (path, request) =>
    entry({}, { method: 'POST', url: `https://api.test/${path}`, ...request });
  const params = [{ name: 'a', value: 'b c' }];
  use(
    harText(
      posted('form', { postData: { params } }),
      posted('parts', {
        postData: {
          mimeType: 'multipart/form-data; boundary=x',
          params: [...params, { name: 'f', fileName: 'f.png' }],
        },
      }),
      posted('unknown', { bodySize: 5 }),
    ),
  );
  const form = (body) => ({
    path: '/form',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body,
  });
  const parts = async (value) => ({
    path: '/parts',
    ...(await multipart([
      ['a', value],
      ['f', new Blob([Buffer.from([255])]), 'f.png'],
    ])),
  });
  const statuses = [];
  for (const request of [
    form('a=x'),
    form('a=b+c'),
    await parts('x'),
    await parts('b c'),
    { path: '/unknown', body: 'any' },
  ])
    statuses.push((await send(request)).status);
  expect(statuses).toEqual([501, 200, 501, 200, 200]);
});

test.each([
  [{ content: { size: 5 } }, 'lacks the body'],
  [{ content: { size: 0, text: '' }, headers: headers({ 'Content-Length': 5 }) }, 'lacks the body'],
  [{ content: undefined }, 'lacks the body'],
  [{ content: { text: '***', encoding: 'base64' } }, 'not valid base64'],
  [{ content: { text: '\ufffdPNG\0' } }, 'garbled'],
  [{ content: { _file: 'gone.bin' } }, 'no such file'],
  [{ status: 101 }, 'cannot be replayed'],
])('%j is an error when it is asked for', async (response, message) => {
  use(harText(entry(response)));
  expect((await get()).status).toBe(500);
  expect(() => webMock.verify()).toThrow(new RegExp(`recordings.har, entry 1[^]*${message}`));
});

test('no _file leaves the folder, by its name or through a link', () => {
  const outside = temporaryPath('outside.txt');
  writeFileSync(outside, 'private');
  symlinkSync(outside, join(dirname(file), 'link'));
  for (const _file of [outside, '../outside.txt', 'link'])
    expect(() => use(harText(entry({ content: { _file } })))).toThrow('outside the folder');
});

test.each([
  [harText(entry()).slice(0, 70), /recordings.har:6:\d+: .*cut short/],
  ['{\n "log": oops }', /recordings.har:2:9: this is not valid JSON/],
  ['[]', /recordings.har is no HAR file: log must be/],
  [harText(entry(), entry({}, { url: '/a' })), /log.entries\[1\].request.url/],
  [harText(entry({ headers: {} })), /log.entries\[0\].response.headers/],
  [Buffer.from(harText(entry()), 'latin1'), /not valid UTF-8 at offset/],
  ['[{"scope":"https://api.test:443","method":"GET","path":"/","status":200}]', /format of nock\.back/],
  ['{"log":{"_webmocks":{"format":3}}}', /format 3.*Update webmocks/],
])('broken file %# names itself and the place', (text, message) => expect(() => use(text)).toThrow(message));

test('a POST whose size is unknown matches any body, and its fields may be an object', async () => {
  const posted = (path, request) =>
    entry({}, { method: 'POST', url: `https://api.test/${path}`, ...request });
  use(harText(posted('any', { bodySize: -1 }), posted('form', { postData: { params: { a: 'b' } } })));
  const form = (body) =>
    send({ path: '/form', headers: { 'content-type': 'application/x-www-form-urlencoded' }, body });
  const answers = [await send({ path: '/any', body: 'x' }), await form('a=c'), await form('a=b')];
  expect(answers.map(({ status }) => status)).toEqual([200, 501, 200]);
});

test('one path on several origins is answered in the recorded order through baseURL', async () => {
  const at = (host, status) => entry({ status }, { url: `https://${host}.test/` });
  use(harText(at('a', 201), at('b', 202), at('a', 203)));
  const statuses = [];
  for (let i = 0; i < 4; i++) statuses.push((await send()).status);
  expect(statuses).toEqual([201, 202, 203, 203]);
});

test("Polly's list of hex chunks is replayed as its bytes", async () => {
  const hex = gzipSync('é').toString('hex');
  const content = { _isBinary: true, text: JSON.stringify([hex.slice(0, 8), hex.slice(8)]) };
  use(harText(entry({ headers: headers({ 'Content-Encoding': 'gzip' }), content })));
  expect((await send()).text).toBe('é');
});
