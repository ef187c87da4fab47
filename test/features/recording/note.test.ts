import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { postJSON, send, textOf } from '../../support/client.js';
import { answerWith, file, keyFor, printed, record, recordAndReplay } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const X = keyFor('x');
const json = JSON.stringify;
/** The options that the note prints under one name, as one object. */
function pasted(option) {
  const lists = {};
  for (const [, code] of printed.matchAll(new RegExp(`→  ${option}: (.*)`, 'g')))
    for (const [place, entries] of Object.entries(new Function(`return ${code}`)()))
      lists[place] = [...(lists[place] ?? []), ...entries];
  return { [option]: lists };
}

test('the note lists what was guessed, what stayed and what selected nothing, as the manual shows it', async () => {
  answerWith(json({ created: { key: X }, items: [{ seal: keyFor(1) }, { seal: keyFor(2) }] }));
  await record(() => textOf('/?t=1'), { keep: { headers: ['X-Id'] }, ignore: { query: ['t', 'nonce'] } });
  const [, inManual] = /```console\n([^`]+)```/.exec(readFileSync('docs/recording-secrets.md', 'utf8'));
  expect(printed.replace(/ \S*recordings.har/, ' recordings.har')).toBe(inManual);
});

test('with nothing to say, nothing is printed', async () => {
  answerWith(
    json({ access_token: X, sha: 'a94a8fe5ccb19ba61c4c0873d391e987982fbbd3', next_token: keyFor(1) }),
  );
  const options = { ignore: { json: ['at'], path: ['/:id'] }, remove: { json: ['pin'] } };
  await record(
    () => postJSON('/7', { password: 'a', pin: 1, at: 2 }, { authorization: `Bearer ${keyFor(2)}` }),
    options,
  );
  expect(printed).toBe('');
});

test.each([
  ['a public key', json({ key_id: '1', key: X })],
  [
    'keys in a list, and a copy of one',
    json({ list: [{ token: X }, { token: keyFor(2) }], copy: `is ${X}` }),
  ],
  ['a key under an id', json({ [keyFor(2)]: { key: X } })],
  ['a label', json({ labels: { password: 'Your password' } })],
  ['XML', `<a><w:Token xmlns:w="u">${X}</w:Token><b key="${keyFor(2)}"/></a>`],
  ['a link', json({ next: `/a?token=${X}` })],
  ['JSON in JSON', json({ arguments: json({ key: X }) })],
  ['an event', `data: ${json({ key: X })}\n\n`],
  ['a page', `<p><script>a = {"key": "${X}"}</script>`],
])('the options that the note prints for %s undo its guesses', async (_what, body) => {
  answerWith(body);
  expect(await record(textOf)).not.toContain(X);
  expect(printed).not.toMatch(new RegExp(`${X}|${keyFor(2)}`));
  expect((await recordAndReplay(textOf, pasted('keep'))).replayed).toBe(body);
});

test.each([
  ['an unusual name', json({ list: [{ seal: X }] }), {}],
  ['a key beside its value', json({ key: X, value: 1 }), {}],
  ['the id of a token', json({ access: { token: { id: X } } }), {}],
  ['a header', '{}', { 'X-Seal': X }],
])('the option that the note prints for %s removes what stayed', async (_what, body, headers) => {
  answerWith(body, headers);
  expect(await record(textOf)).toContain(X);
  expect(await record(textOf, pasted('remove'))).not.toContain(X);
});

test('a common word that is also a password stays, and the note says where', async () => {
  answerWith('{"role":"admin"}');
  await record(() => send({ headers: { authorization: `Basic ${btoa('me:admin')}` } }));
  expect(pasted('remove')).toEqual({ remove: { json: ['role'] } });
});

test('a bare name in remove that selects nothing is removed further down, and the note says so', async () => {
  answerWith(json({ card: { pin: '7041' } }));
  expect(await record(textOf, { remove: { json: ['pin', 'puk'] } })).not.toContain('7041');
  expect(printed).toContain(
    "remove: { json: ['pin'] }, so $..pin was removed in its place\n    remove: { json: ['puk'] }\n",
  );
});

test('a field stays that has the name of one that remove selects, and the note says so', async () => {
  answerWith(json({ pin: 'one', card: { pin: 'other' } }));
  expect(await record(textOf, { remove: { json: ['pin'] } })).toContain('other');
  expect(pasted('remove')).toEqual({ remove: { json: ['card.pin'] } });
});

test('a key in a path is listed, unless it follows the name of a collection', async () => {
  answerWith('{}');
  await record(async () => [await textOf(`/files/${X}/a`), await textOf(`/hooks/${X}/a`)]);
  expect(printed.match(/the path \S*/g)).toEqual(['the path /hooks/*']);
});

test.each([
  ['stays, and is listed, if it is the id by which a thing is fetched', 'chart_id', `/charts/${X}`, {}, true],
  ['goes if no path has that id', 'chart_id', '/charts', {}, false],
  ['goes if it is the id of a token', 'token_id', `/charts/${X}`, {}, false],
  ['goes if it is also sent as a credential', 'chart_id', `/charts/${X}`, { 'x-api-key': X }, false],
])('a random value under an unsure name %s', async (_what, name, path, headers, stays) => {
  answerWith(json({ [name]: X, link: `https://charts.test/show?token=${X}` }));
  const text = await record(() => textOf(path, { headers }));
  expect(text.includes(X)).toBe(stays);
  expect(/and stayed.*\n.*token/.test(printed)).toBe(stays);
});

test('a cookie whose value is also an id is a guess, and the option that is printed makes the id count', async () => {
  answerWith('{}');
  const call = (cookie, path) => send({ path, headers: { cookie: `${cookie}=${X}` } });
  await record(() => call('cart', '/carts'));
  expect(printed).toBe('');
  await record(() => call('session', `/carts/${X}`));
  expect(printed).toBe('');

  await record(() => call('cart', `/carts/${X}`));
  expect(pasted('keep')).toEqual({ keep: { headers: ['cart'] } });
  await record(() => call('cart', `/carts/${X}`), pasted('keep'));
  webMock.useRecording(file, { record: false });
  expect((await call('cart', '/carts/undefined')).status).toBe(501);
  expect((await call('cart', `/carts/${X}`)).status).toBe(200);
});
