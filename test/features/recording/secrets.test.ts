import { existsSync } from 'node:fs';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { get, multipart, post, postJSON, send } from '../../support/client.js';
import { file, real, record } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const S = 'plantedValue';
const form = (body) => ({ headers: { 'content-type': 'application/x-www-form-urlencoded' }, body });

test.each([
  ['a bearer token', { headers: { authorization: `Bearer ${S}` } }],
  ['Basic credentials', { headers: { authorization: `Basic ${btoa(`me:${S}`)}` } }],
  ['a key as the user name', { headers: { authorization: `Basic ${btoa(`${S}:`)}` } }],
  [
    "AWS's signature",
    { headers: { authorization: `AWS4-HMAC-SHA256 Credential=${S}/2020/x, Signature=abc` } },
  ],
  ['a header with a key', { headers: { 'X-Goog-Api-Key': S } }],
  ['a cookie', { headers: { cookie: `a=1; sid=${S}` } }],
  ['a query', { path: `/?a=1&X-Amz-Signature=${S}` }],
  ['a URL in a query', { path: `/?back=${encodeURIComponent(`/a?access_token=${S}`)}` }],
  ['a form', form(`user%5Bpassword%5D=${S}`)],
  ['an authorisation code', form(`grant_type=authorization_code&code=${S}`)],
  ['JSON', { body: JSON.stringify({ a: [{ clientSecret: S }] }, null, 2) }],
  ['a JSON list', { body: JSON.stringify({ api_key: ['first', S] }) }],
  ['JSON in JSON', { body: JSON.stringify({ a: JSON.stringify({ password: S }) }) }],
  ['XML', { body: `<a xmlns:w="u"><w:Password Type="t">${S}</w:Password></a>` }],
  [
    'multipart',
    multipart([
      ['api_key', S],
      ['f', new Blob([Buffer.from([255])])],
    ]),
  ],
])('%s is removed by default, from its echo too, and the request still matches', async (_where, request) => {
  real.stubRequest('*', '*').toRespond().withHeader('X-Echo', S).withBody(`You sent ${S}.`);
  const text = await record(async () => send(await request));
  const decoded = JSON.parse(text).log.entries[0].request.postData?.text ?? '';
  expect(text + Buffer.from(decoded, 'base64')).not.toContain(S);
  webMock.useRecording(file);
  expect((await send(await request)).text).toMatch(/^You sent \{\{\w+\}\}\.$/);
});

test('short secrets go where they stand and spoil no other word, and cursors stay', async () => {
  real
    .stubRequest('*', '*')
    .toRespond()
    .withHeader('Set-Cookie', 'lang=en; Path=/; Expires=Fri, 01 Jan 2027 00:00:00 GMT')
    .withJSON({ pin: { password: 1234 }, note: 'then passwords', next_page_token: 'page-two-of-many' });
  await record(() => postJSON('/', { password: 'password' }));
  webMock.useRecording(file);
  const response = await postJSON('/', { password: 'other' });
  expect([response.headers.get('set-cookie'), await response.json()]).toEqual([
    'lang={{COOKIE_LANG}}; Path=/',
    { pin: { password: 0 }, note: 'then passwords', next_page_token: 'page-two-of-many' },
  ]);
});

test('tokens that a server hands out stay apart', async () => {
  real
    .stubRequest('*', '*')
    .toRespond()
    .withJSON({ access_token: 'the-first-one' })
    .thenRespond()
    .withJSON({ access_token: 'the-second-one' });
  const twice = async () => [await (await get()).json(), await (await get()).json()];
  await record(twice);
  webMock.useRecording(file);
  expect(await twice()).toEqual([
    { access_token: '{{ACCESS_TOKEN}}' },
    { access_token: '{{ACCESS_TOKEN_2}}' },
  ]);
});

test('a given secret in a path matches any value, and may be undefined in replay', async () => {
  real.stubRequest('*', '*').toRespond().withBody(S);
  expect(await record(() => get(`/bot${S}/me`), { secrets: { TOKEN: S } })).toContain('/bot{{TOKEN}}/me');
  webMock.useRecording(file, { secrets: { TOKEN: undefined } });
  expect(await (await get('/botundefined/me')).text()).toBe('{{TOKEN}}');
});

test.each([
  ['an archive', gzipSync(`key=${S}`)],
  ['an archive in base64', JSON.stringify([gzipSync(`the key is ${S}`).toString('base64')])],
  ['wrapped base64', btoa(`${'x'.repeat(50)}${S}`).replace(/.{76}/, '$&\r\n')],
])('nothing is written if a secret would survive in %s', async (_where, body) => {
  await expect(record(() => post('/', body), { secrets: { TOKEN: S } })).rejects.toThrow(
    'the secret TOKEN would survive',
  );
  expect(existsSync(file)).toBe(false);
});

const base64 = (text) => Buffer.from(text).toString('base64');
const SPELLINGS = [
  (it) => it,
  encodeURIComponent,
  (it) => encodeURIComponent(encodeURIComponent(it)),
  (it) => String(new URLSearchParams({ a: it })),
  (it) => JSON.stringify(it),
  (it) => JSON.stringify(it).replaceAll('/', '\\/'),
  (it) => JSON.stringify(JSON.stringify(it)),
  (it) => encodeURIComponent(JSON.stringify(it)),
  (it) => it.replaceAll('&', '&amp;').replaceAll('<', '&lt;'),
  ...['', 'a', 'ab'].flatMap((start) => [
    (it) => base64(`${start}${it}z`),
    (it) => encodeURIComponent(base64(start + it)),
  ]),
  (it) => Buffer.from(`a${it}`).toString('base64url'),
];
const CODINGS = [
  ['identity', (it) => it],
  ['gzip', gzipSync],
  ['br', brotliCompressSync],
];
const noise = fc.oneof(
  fc.uint8Array({ maxLength: 20 }),
  fc
    .oneof(
      fc.string({ unit: 'binary', maxLength: 10 }),
      fc.constantFrom('{{KEY}}', '{{KEY:open}}', '{{other}}', '\ufeff', '%', '\\'),
    )
    .map((text) => Buffer.from(text)),
);

test('whatever is recorded replays byte for byte, and a secret planted in it is not in the file', () =>
  fc.assert(
    fc.asyncProperty(
      fc.stringMatching(/^[a-z]{6}[ /+&<"\\é=]{1,3}[A-Z]{6}$/),
      fc.constantFrom(...SPELLINGS),
      fc.constantFrom(...CODINGS),
      fc.constantFrom('text/plain', 'application/json', 'a/b; charset=utf-8', 'a/b; charset=latin1'),
      noise,
      noise,
      async (secret, spell, [coding, encode], type, before, after) => {
        const body = Buffer.concat([before, Buffer.from(` ${spell(secret)} `), after]);
        const echo = Buffer.from(spell(secret)).toString('latin1');
        const headers = { 'content-type': type, 'content-encoding': coding, 'x-echo': echo };
        const request = { path: `/?q=${encodeURIComponent(secret)}`, headers, body: encode(body) };
        real.reset();
        real.stubRequest('*', '*').toRespond().withHeaders(headers).withBody(encode(body));

        const [entry] = JSON.parse(await record(() => send(request), { secrets: { KEY: secret } })).log
          .entries;
        const stored = [entry.request.postData, entry.response.content].map((it) =>
          Buffer.from(it.text, it.encoding ?? it._encoding),
        );
        const everything = JSON.stringify(entry) + stored.join();
        for (const piece of [secret.slice(0, 6), secret.slice(-6), spell(secret).slice(5, 17)])
          expect(everything).not.toContain(piece);

        webMock.useRecording(file, { secrets: { KEY: secret } });
        const answer = await send(request);
        webMock.reset();
        expect([answer.bytes, answer.headers['x-echo']]).toEqual([body, echo]);
      },
    ),
    { seed: 12, numRuns: 300 },
  ));
