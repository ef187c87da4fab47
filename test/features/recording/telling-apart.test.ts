import { expect, test } from 'vitest';
import { get, postJSON, send, textOf } from '../../support/client.js';
import { answerWith, file, keyFor, real, record } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const X = keyFor('x');
const echo = (read) =>
  real.stubRequest('*', '*').toRespondWith((request, response) => response.withBody(`${read(request)}`));

test.each([
  ['a word under token', (it) => ({ path: `/?token=${it}` }), ['ETH', 'BTC']],
  [
    'a name under key',
    (it) => ({ path: `/?key=${it}` }),
    ['quarterly-report-final', 'quarterly-report-draft'],
  ],
  ['X-Amz-Target', (it) => ({ body: '{}', headers: { 'X-Amz-Target': it } }), ['D.GetItem', 'D.DeleteItem']],
  ['SOAPAction', (it) => ({ body: '<a/>', headers: { SOAPAction: it } }), ['"Get"', '"Delete"']],
  ['x-ms-range', (it) => ({ headers: { 'x-ms-range': it } }), ['bytes=0-1', 'bytes=2-3']],
  ['Range', (it) => ({ headers: { Range: it } }), ['bytes=0-1', 'bytes=2-3']],
  [
    'a kept value',
    (it) => ({ path: `/?token=${it}` }),
    [keyFor(1), keyFor(2)],
    { keep: { query: ['token'] } },
  ],
  [
    'a listed value',
    (it) => ({ path: `/${it}` }),
    [keyFor(1), keyFor(2)],
    { secrets: { A: keyFor(1), B: keyFor(2) } },
  ],
])(
  'requests that differ in %s get their own answers in any order',
  async (_what, requestOf, [first, second], options = {}) => {
    real.stubRequest('*', '*').toRespond(201).thenRespond(202);
    await record(async () => [await send(requestOf(first)), await send(requestOf(second))], options);
    webMock.useRecording(file, options);
    expect([(await send(requestOf(second))).status, (await send(requestOf(first))).status]).toEqual([
      202, 201,
    ]);
  },
);

test('a placeholder takes one segment of a path, and one value', async () => {
  answerWith('{}');
  await record(() => postJSON(`/Accounts/${X}.json`, { password: 'a' }), { secrets: { ID: X } });
  webMock.useRecording(file, { secrets: { ID: 'mine' } });
  const statusFor = async (path, password) => (await postJSON(path, { password })).status;
  expect([
    await statusFor('/Accounts/mine/Messages.json', 'b'),
    await statusFor('/Accounts/mine.json', { $ne: '' }),
    await statusFor('/Accounts/mine.json', 'b'),
  ]).toEqual([501, 501, 200]);
});

test.each([
  [
    'a header',
    (it) => get('/', { headers: { 'x-tenant': it } }),
    /entry \d.*entry \d.*matchHeaders: \['x-tenant'\]/,
  ],
  [
    'a value that was taken for a secret',
    (it) => get(`/?token=${keyFor(it)}`),
    /entry \d.*entry \d.*\{\{TOKEN.*keep/,
  ],
])('requests that run side by side and differ only in %s are not written', async (_what, call, message) => {
  let n = 0;
  real.stubRequest('GET', '*').toRespondWith((_, response) => response.withBody(`${++n}`).withDelay(100));
  await expect(
    record(() => Promise.all([call('a'), call('b')].map(async (it) => (await it).text()))),
  ).rejects.toThrow(message);
});

test("a request that would get another's answer is not written", async () => {
  echo((request) => request.path.length);
  const calls = async () => [
    await textOf(`/a/${X}`),
    await textOf(`/${X}/${keyFor(2)}`),
    await textOf('/a/b/c'),
  ];
  await record(calls, { secrets: { ONE: X } });
  const slashed = `${keyFor(1)}/${keyFor(2)}`;
  await expect(record(() => textOf(`/${slashed}`, { headers: { 'x-api-key': slashed } }))).rejects.toThrow(
    /entry 1 .*no answer.*under secrets/,
  );
});

test('the refusal of two requests that a guess made equal prints the option that tells them apart', async () => {
  let n = 0;
  real.stubRequest('GET', '*').toRespondWith((_, response) => response.withBody(`${++n}`).withDelay(100));
  const calls = () => Promise.all(['a', 'b'].map((it) => textOf(`/?key=${keyFor(it)}`)));
  await expect(record(calls)).rejects.toThrow("add keep: { query: ['key'] }");
  expect(await record(calls, { keep: { query: ['key'] } })).toContain(keyFor('b'));
});
