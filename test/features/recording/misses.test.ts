import { expect, test } from 'vitest';
import { multipart, send } from '../../support/client.js';
import { answerWith, file, printed, record } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const form = (body) => ({ headers: { 'content-type': 'application/x-www-form-urlencoded' }, body });
const pastedFrom = (report) => /^ {2}(ignore: .*)$/m.exec(report)?.[1];

test.each([
  ['a query', (n) => ({ path: `/?a=1&t=${n}` }), "{ query: ['t'] }"],
  ['a path', (n) => ({ path: `/orders/${n}/lines` }), "{ path: ['/orders/:id/lines'] }"],
  ['a form', (n) => form(`a=1&meta[at]=${n}`), "{ form: ['meta[at]'] }"],
  ['a part', (n) => multipart([['at', n]]), "{ form: ['at'] }"],
  ['JSON', (n) => ({ body: `{"a":{"at":${n}},"password":"p${n}"}` }), "{ json: ['a.at'] }"],
  ['a list', (n) => ({ body: `[{"x-id":${n}},{"x-id":${n}0}]` }), `{ json: ['$[*]["x-id"]'] }`],
  ['XML', (n) => ({ body: `<a id="${n}"><w:At xmlns:w="u">${n}</w:At><b/></a>` }), "{ form: ['id', 'At'] }"],
  ['JSON lines', (n) => ({ body: `{"ts":${n}}\n{"a":1}\n` }), "{ json: ['$.ts'] }"],
  ['two places', (n) => ({ path: `/?t=${n}`, body: `{"id":${n}}` }), "{ query: ['t'], json: ['id'] }"],
])('a miss in %s prints the option with which it matches', async (_where, requestOf, code) => {
  answerWith('{}');
  await record(async () => send(await requestOf(1)));
  webMock.useRecording(file);
  expect(pastedFrom((await send(await requestOf(2))).text)).toBe(`ignore: ${code}`);
  webMock.reset();
  webMock.useRecording(file, { ignore: new Function(`return ${code}`)() });
  expect((await send(await requestOf(2))).status).toBe(200);
});

test('the option to paste holds what is ignored already', async () => {
  answerWith('{}');
  await record(() => send({ path: '/?t=1&u=1' }));
  webMock.useRecording(file, { ignore: { query: ['t'] } });
  expect(pastedFrom((await send({ path: '/?t=2&u=2' })).text)).toBe("ignore: { query: ['t', 'u'] }");
});

test.each([
  ['another method', { method: 'PUT', path: '/a?t=2', body: 'one' }],
  ['another path', { path: '/b?t=2', body: 'one' }],
  ['another text', { path: '/a?t=2', body: 'two' }],
])('a request with %s gets no option, since none would help', async (_what, request) => {
  answerWith('{}');
  await record(() => send({ path: '/a?t=1', body: 'one' }));
  webMock.useRecording(file);
  const { status, text } = await send(request);
  expect([status, pastedFrom(text)]).toEqual([501, undefined]);
});

test('ignore.form leaves the other elements of XML to count', async () => {
  answerWith('{}');
  const options = { ignore: { form: ['At'] } };
  await record(() => send({ body: '<a><At>1</At><b>1</b></a>' }), options);
  webMock.useRecording(file, options);
  const statusFor = async (body) => (await send({ body })).status;
  expect([await statusFor('<a><At>1</At><b>2</b></a>'), await statusFor('<a><b>1</b></a>')]).toEqual([
    501, 200,
  ]);
});

test("ignore.json reaches JSON in a form's field, and the rest of that JSON still counts", async () => {
  answerWith('{}');
  const pay = (ts, amount = 5) =>
    send(form(String(new URLSearchParams({ a: '1', p: JSON.stringify({ ts, amount, to: 'Zoë & co' }) }))));
  await record(() => pay(1));
  webMock.useRecording(file);
  expect(pastedFrom((await pay(2)).text)).toBe("ignore: { json: ['ts'] }");
  webMock.reset();

  const options = { ignore: { json: ['ts'] } };
  expect(await record(() => pay(1), options)).toBe(await record(() => pay(2), options));
  expect(printed).toBe('');
  webMock.useRecording(file, options);
  expect([(await pay(3)).status, (await pay(3, 9999)).status]).toEqual([200, 501]);
});
