import { generateKeyPairSync } from 'node:crypto';
import { existsSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { file, keyFor, real, record, recordAndReplay } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const X = keyFor('x');
const json = (value) => JSON.stringify(value);
const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });
const PEM = privateKey.export({ type: 'pkcs8', format: 'pem' });
const FORM = 'application/x-www-form-urlencoded';

test.each([
  ...[
    'SecretString',
    'authorizationToken',
    'temp_clone_token',
    'provider_token',
    'key',
    'code',
    'dbPassword',
  ].map((name) => [name, json({ [name]: X })]),
  ['a nested token', json({ auth: { client_token: X } })],
  ["DynamoDB's wrapper", json({ password: { S: X }, token: { S: `${X}2` } })],
  ['another wrapper', json({ client_secret: { type: 'text', value: X } })],
  ['JSON three levels deep', json({ a: json({ b: json({ password: X }) }) })],
  ["Vault's secret id", json({ data: { secret_id: '8f2c6a1e-93b7-4d05-a1c4-7e5b09d3f862' } }), '8f2c6a1e'],
  ['a header in a field', json({ authorization_header: `Bearer ${X}` })],
  ['a bearer token in a sentence', json({ log: `Sent Bearer ${X} twice.` })],
  ['the signature of an upload', json({ policy: 'a', signature: X })],
  ['the next password of a user', json({ password: { id: 7, next: 'second' } }), 'second'],
  ['a file of settings in a string', json({ env: 'USER=me\nPASSWORD=first\n' }), 'first'],
  ['an input whose name comes last', '<p><input value=first name=password>', 'first'],
  ['a text area', '<p><textarea name="client_secret">first</textarea>', 'first'],
  [
    'an input that remove names',
    '<input value="first" name="pin"/>',
    'first',
    undefined,
    { remove: { form: ['pin'] } },
  ],
  ['an entry of properties', '<a><entry key="password">first</entry></a>', 'first'],
  ['XML-RPC', '<member><name>password</name><value><string>first</string></value></member>', 'first'],
  ['a patch', json({ op: 'replace', path: '/password', value: 'first' }), 'first'],
  ['a parameter', json({ ParameterKey: 'DBPassword', ParameterValue: 'first' }), 'first'],
  ['a pair in a form', 'A.1.Name=Password&A.1.Value=first', 'first', FORM],
  ['an argument', json({ args: ['--password', 'first'] }), 'first'],
  ['a pair in YAML', '- name: DB_PASSWORD\n  value: first\n', 'first'],
  ['a block of YAML', 'password: |\n  first\nuser: me\n', 'first'],
  ['a list of YAML', 'a:\n  password:\n  - "first"\n', 'first'],
  ['an event of several lines', 'data: {"password":\ndata: "first"}\n\n', 'first'],
  [
    'a cookie in a batch',
    `--b\r\n\r\nGET / HTTP/1.1\r\nCookie: a=b; sid=${X}\r\n\r\n--b--`,
    X,
    'multipart/mixed; boundary=b',
  ],
  ['backup codes', json({ backupCodes: ['1111 2222', 'abcd efgh'] }), 'abcd efgh'],
  ['an object under a sure name', json({ password: { old: 'first', new: { again: 'second' } } }), 'second'],
  ['a pair of a name and a value', json([{ name: 'DB_PASSWORD', value: 'plainly' }]), 'plainly'],
  ['a key that is repeated', '{"password":"first","password":"second"}', 'first'],
  ['a name with an escape', '{"p\\u0061ssword":"first"}', 'first'],
  ['JSON in base64', json({ auth_config: btoa(json({ password: X })) }), btoa(json({ password: X }))],
  ['a short attribute', `<a password='a&amp;b c'/>`, 'b c'],
  ['an attribute that remove names', '<a pin="7041"/>', '7041', undefined, { remove: { form: ['pin'] } }],
  [
    'a part whose name has no quotes',
    '--b\r\nContent-Disposition: form-data; name=password\r\n\r\nfirst\r\n--b--\r\n',
    'first',
    'multipart/form-data; boundary=b',
  ],
  ['JSON in a page', '<p><script>a = {"password": {"old": "first"}}</script>', 'first'],
  ['an input of a page', '<p><input name="password" value="first">', 'first'],
  ['JSON that was cut off', '[{"password":"first', 'first'],
  ['YAML', 'user: me\npassword: the first\n', 'first'],
  ['CDATA', `<a><password><![CDATA[${X}]]></password></a>`],
  ['an XML wrapper', `<a><Password><Value>${X}</Value></Password></a>`],
  ['an XML attribute', `<login user="a" password="${X}"/>`],
  ['a database URL', json({ dsn: `postgres://app:${X}@db.test/app` })],
  ['a connection string', json({ dsn: `Server=db;User=app;Password=${X};` })],
  ['a private key', json({ text: PEM }), PEM.split('\n')[3]],
  [
    'a private key in a form',
    `a=1&text=${encodeURIComponent(PEM)}`,
    encodeURIComponent(PEM.split('\n')[3]),
    FORM,
  ],
  ['a well-known key in a sentence', `Use ${['ghp', X.slice(0, 36)].join('_')} for that.`, X.slice(0, 36)],
  ['a form with a raw space', `note=a b&password=${X}`, X, FORM],
  [
    'a value that remove names',
    json({ a: [{ pin: '7041' }] }),
    '7041',
    undefined,
    { remove: { json: ['$..pin'] } },
  ],
  ['a field that remove names', 'ssn=078-05', '078-05', FORM, { remove: { form: ['ssn'] } }],
])(
  '%s is removed from a request and a response, and the request still matches',
  async (_what, body, secret = X, type = 'text/plain', options = {}) => {
    real.stubRequest('*', '*').toRespond().withBody(body, type);
    const { replayed, text } = await recordAndReplay(
      () => send({ body, headers: { 'content-type': type } }),
      options,
    );
    expect([replayed.status, text.includes(secret)]).toEqual([200, false]);
    if (body.startsWith('{'))
      expect(Object.keys(JSON.parse(replayed.text))).toEqual(Object.keys(JSON.parse(body)));
  },
);

test.each([
  'X-Authorization',
  'X-Serverless-Authorization',
  'Cf-Access-Jwt-Assertion',
  'Fastly-Key',
  'X-Rapid-Key',
])('the header %s is removed', async (name) => {
  real.stubRequest('*', '*').toRespond();
  expect(await record(() => send({ headers: { [name]: X } }))).not.toContain(X);
});

test('keep leaves a value as it is, whatever its name or shape', async () => {
  const body = json({ password: X, dsn: 'postgres://app:pass@db.test', other: { password: keyFor(2) } });
  real
    .stubRequest('*', '*')
    .toRespond()
    .withBody(body)
    .withHeaders({ 'X-Token': 'a1', 'X-Request-Id': 'r1' });
  const { replayed } = await recordAndReplay(send, {
    keep: { json: ['password', 'dsn'], headers: ['x-token', 'x-request-id'] },
  });
  expect(replayed).toMatchObject({
    text: body.replace(keyFor(2), '{{PASSWORD}}'),
    headers: { 'x-token': 'a1', 'x-request-id': 'r1' },
  });
});

test.each([
  ['an archive', gzipSync(json({ password: 'first' }))],
  ['UTF-16', Buffer.from(`\ufeff${json({ password: 'first' })}`, 'utf16le')],
])('nothing is written if a sure value would survive in %s, unless it is kept', async (_where, body) => {
  real.stubRequest('*', '*').toRespond().withBody(body);
  await expect(record(send)).rejects.toThrow(/password would survive.*keep: \{ json: \['password'\] \}/);
  expect(existsSync(file)).toBe(false);
  expect((await recordAndReplay(send, { keep: { json: ['password'] } })).replayed.bytes).toEqual(body);
});

test('nothing is added to a file whose old entry holds what remove names', async () => {
  real.stubRequest('*', '*').toRespond().withJSON({ pin: 7041 });
  await record(send);
  const options = { record: 'missing', remove: { json: ['pin'] } };
  await expect(record(() => send({ path: '/new' }), options)).rejects.toThrow('its entry 1 holds pin');
});

test('a value that remove names goes wherever it is a whole value or word', async () => {
  const body = (pin, number) =>
    `{"pin":"${pin}","note":"It is ${pin}.","copy":${number},"id":170410,"cost":7041.5}`;
  real.stubRequest('*', '*').toRespond().withBody(body(7041, 7041));
  expect((await recordAndReplay(send, { remove: { json: ['pin'] } })).replayed.text).toBe(body('{{PIN}}', 0));
});

test('keep can name one cookie', async () => {
  real
    .stubRequest('*', '*')
    .toRespond()
    .withHeader('Set-Cookie', ['lang=en', `sid=${X}`]);
  const { replayed } = await recordAndReplay(send, { keep: { headers: ['lang'] } });
  expect(replayed.headers['set-cookie']).toEqual(['lang=en', 'sid={{COOKIE_SID}}']);
});

test('nothing is written if a listed secret is split over the events of a stream', async () => {
  real
    .stubRequest('*', '*')
    .toRespond()
    .withEvents(() => [X.slice(0, 20), X.slice(20)].map((text) => ({ data: { id: 'c', delta: { text } } })));
  await expect(record(send, { secrets: { KEY: X } })).rejects.toThrow(
    'KEY would survive, split over the events',
  );
  expect(existsSync(file)).toBe(false);
});

test.each([
  ['a parameter of a path', `/cart;jsessionid=${X}/lines?a=1`, '{}'],
  ['the key of an object of tokens', '/', json({ api_keys: { [X]: { scope: 'r' } } })],
])('%s is removed, and the request still matches', async (_what, path, body) => {
  real.stubRequest('*', '*').toRespond().withBody(body);
  const { replayed, text } = await recordAndReplay(() => send({ path }));
  expect([replayed.status, text.includes(X)]).toEqual([200, false]);
});

test('a name that is repeated, once with a secret, replays with any secret and only with its other value', async () => {
  real.stubRequest('*', '*').toRespond();
  const post = (body) => send({ body, headers: { 'content-type': FORM } });
  expect(await record(() => post(`token=public&token=A${X}`))).not.toContain(X);
  webMock.useRecording(file, { record: false });
  expect((await post('token=private&token=Another')).status).toBe(501);
  expect((await post('token=public&token=Another')).status).toBe(200);
});
