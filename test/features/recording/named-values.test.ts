import fc from 'fast-check';
import { expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { real, record } from '../../support/recording.js';

const json = JSON.stringify;
const xml = (text) => text.replace(/[&<>"']/g, (it) => `&#${it.charCodeAt(0)};`);
const uEscaped = (text) =>
  text.replace(/[^]/g, (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, '0')}`);
const part = (name, text, boundary) =>
  `--${boundary}\r\nContent-Disposition: form-data; name=${name}\r\n\r\n${text}\r\n--${boundary}--\r\n`;
const FORM = 'application/x-www-form-urlencoded';

/** Ways to write a value under a name. Each gives a text and its type. */
const FORMATS = [
  (name, value) => [json({ a: 1, [name]: value })],
  (name, value) => [json([{ b: { [name]: [value] } }], null, 2)],
  (name, value) => [json({ [name]: { old: value, more: { b: value } } })],
  (name, value) => [`{"${uEscaped(name)}" :\n"${uEscaped(value)}"}`],
  (name, value) => [`{"${name}":${json(value)},"${name}":null}`],
  (name, value) => [`{"a":1}\n${json({ [name]: value })}\n`, 'application/x-ndjson'],
  (name, value) => [`event: a\ndata: ${json({ [name]: value })}\n\n`, 'text/event-stream'],
  (name, value) => [`<p><script>a(${json({ [name]: value })})</script>`, 'text/html'],
  (name, value) => [`<a><${name}>${xml(value)}</${name}></a>`],
  (name, value) => [
    `<?xml version="1.0"?>\n<a xmlns:w="u"><w:${name}>\n<![CDATA[${value}]]></w:${name}></a>`,
  ],
  (name, value) => [`<a><${name}><old>${xml(value)}</old></${name}></a>`],
  (name, value) => [`<a b="1" ${name}="${xml(value)}"/>`],
  (name, value) => [`<a\n${name} = '${xml(value)}'></a>`],
  (name, value) => [String(new URLSearchParams({ a: '1', [name]: value })), FORM],
  (name, value) => [String(new URLSearchParams({ [`user[${name}][0]`]: value })), FORM],
  (name, value) => [part(name, value, 'inner'), 'multipart/form-data; boundary=inner'],
  (name, value) => [part(`"${name}"`, value, 'inner'), 'multipart/form-data; boundary="inner"'],
];
/** Ways to put one document into another. */
const WRAPPERS = [
  (text) => [json({ a: text })],
  (text) => [`<a>${xml(text)}</a>`],
  (text) => [`<a b="${xml(text)}"/>`],
  (text) => [`a=${encodeURIComponent(text)}`, FORM],
  (text, depth) => [part('a', text, `b${depth}`), `multipart/form-data; boundary=b${depth}`],
];

test('a value under a sure name, or one that remove names, is in no file, whatever its format and nesting', () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom('password', 'client_secret', 'apiKey', 'access-token', 'dbPassword', 'pin'),
      // No word of a file has these letters, however it is escaped.
      fc.stringMatching(/^[qz]{3}[ /+&<"'\\é=%;:,]{0,3}[qz]{3}$/),
      fc.constantFrom(...FORMATS),
      fc.array(fc.constantFrom(...WRAPPERS), { maxLength: 3 }),
      async (name, value, format, wrappers) => {
        const [body, type = 'text/plain'] = wrappers.reduce(
          ([text], wrap, i) => wrap(text, i),
          format(name, value),
        );
        real.reset();
        real.stubRequest('*', '*').toRespond().withBody(body, type);
        const remove = { json: ['$..pin'], form: ['pin'] };
        const text = await record(() => send({ body, headers: { 'content-type': type } }), { remove });
        expect(text).not.toMatch(/[qz]{3}|u007[1a]/);
        expect(text).toMatch(/\{\{[A-Z_]+\}\}/);
      },
    ),
    { seed: 33, numRuns: 200 },
  ));

test.each(
  [
    ['mutation { login(NAME: "qqq") { id } }', 'mutation { login(NAME: "X") { id } }'],
    ['mutation { login(NAME:"""qqq""", a: "b") }', 'mutation { login(NAME:"""X""", a: "b") }'],
    ['{ login(NAME: """q"q \\""" zzz""") { id } }', '{ login(NAME: """X""") { id } }'],
    ['{ login(NAME: { old: """q" zzz""" }, a: "b") }', '{ login(NAME: { old: """X""" }, a: "b") }'],
    [json({ query: '{ a(NAME: """\n qqq\n zzz\n""") }' }), json({ query: '{ a(NAME: """\n X\n""") }' })],
    ["NAME = '''qqq'zzz'''\na = 'b'", "NAME = '''X'''\na = 'b'"],
    ["NAME = 'it''s zzz'\na = 'b'", "NAME = 'X'\na = 'b'"],
    ["NAME = '''zzz'\na = 'b'", "NAME = 'X'\na = 'b'"],
    ["export NAME='it'\\''s zzz' a='b'", "export NAME='X' a='b'"],
    ['export NAME=qqq&zzz', 'export NAME=X'],
    ['NAME=qqq&zzz&a=b', 'NAME=X&a=b'],
    ['NAME = `qqq zzz`\na = `b`', 'NAME = `X`\na = `b`'],
    ['NAME = qqq7zzz;\na = b;', 'NAME = X;\na = b;'],
    ["{'NAME': u'qqq zzz', 'a': u'b'}", "{'NAME': u'X', 'a': u'b'}"],
    ['<p>{&#34;NAME&#34;: &#34;qqq zzz&#34;}<br>', '<p>{&#34;NAME&#34;: &#34;X&#34;}<br>'],
    ['Driver={a b};NAME={qqq;}}zzz};a=b', 'Driver={a b};NAME={X};a=b'],
    ["NAME = ''\na = 'b'", "NAME = ''\na = 'b'"],
    [
      'mutation ($NAME: String!) { a(NAME: $NAME) }',
      'mutation ($NAME: String!) { a(NAME: $NAME) }',
      ['password'],
    ],
    ['NAME = read();\nNAME: NAME,', 'NAME = read();\nNAME: NAME,', ['password']],
  ].map(([sent, stored, names = ['password', 'pin']]) => [sent, stored, names]),
)('the whole value and no more is removed from %j', async (sent, stored, names) => {
  real.stubRequest('*', '*').toRespond();
  for (const name of names) {
    const request = { body: sent.replaceAll('NAME', name), headers: { 'content-type': 'text/plain' } };
    const [entry] = JSON.parse(await record(() => send(request), { remove: { form: ['pin'] } })).log.entries;
    expect(entry.request.postData.text.replace(/\{\{[A-Z_]+\}\}/g, 'X')).toBe(
      stored.replaceAll('NAME', name),
    );
  }
});

test('a block of several lines in a request of plain text stops the write, since no replay would match it', async () => {
  real.stubRequest('*', '*').toRespond();
  const request = { body: '{ a(password: """qqq\nzzz""") }', headers: { 'content-type': 'text/plain' } };
  await expect(record(() => send(request))).rejects.toThrow(/was not written.*list it under secrets/);
});
