import { expect, test } from 'vitest';
import { multipart, send } from '../../support/client.js';
import { expectUndecided, testMatches, testRefusals } from '../../support/matches.js';
import { field, multi, related } from '../../support/requests.js';
import { webMock } from '../../support/server.js';

testMatches([
  [
    'withPart needs one part to have it all',
    (p) =>
      p
        .withPart({ contentType: /json/, headers: { 'Content-ID': '<1>' }, json: { a: (n) => n > 1 } })
        .withPart({ content: Buffer.from('hi') }),
    [related('Content-Type: application/json\r\nContent-ID: <1>\r\n\r\n{"a":2,"b":0}', '\r\nhi')],
    [
      related('Content-Type: application/json\r\n\r\n{"a":2}', 'Content-ID: <1>\r\n\r\nhi'),
      related('Content-Type: a/json\r\nContent-ID: <1>\r\n\r\n{"a":1}', '\r\nhi'),
      { body: 'hi' },
    ],
    [related('Content-Type: a/json; charset=nope\r\nContent-ID: <1>\r\n\r\n{"a":2}', '\r\nhi')],
  ],
  [
    'withPart takes a name',
    (p) => p.withPart({ name: 'é', content: /^x/ }),
    [multipart([['é', 'xy']])],
    [multipart([['e', 'xy']]), related('\r\nxy')],
  ],
]);

testRefusals([['an unknown detail of a part', (p) => p.withPart({ body: 'a' }), /unknown option 'body'/]]);

const DELETE = 'Content-Type: application/http\r\n\r\nDELETE /a HTTP/1.1';
const POST = 'Content-Type: application/http\r\n\r\nPOST /a HTTP/1.1\r\nAccept: */*\r\n\r\n{"pw":"s"}';
const inside = (part, b = 'c') =>
  `Content-Type: multipart/mixed; boundary=${b}\r\n\r\n--${b}\r\n${part}\r\n--${b}--`;
const nest = (levels, part) => (levels === 0 ? part : inside(nest(levels - 1, part), `n${levels}x`));
const mixed = (part) => multi(`--b\r\n${part}\r\n--b--`, 'mixed');
const startingAt = (start, ...parts) => ({
  ...related(...parts),
  headers: { 'content-type': `multipart/related; boundary=b; start="${start}"` },
});
const png = (name) => multipart([[name, new Blob([]), 'a.png']]);

testMatches([
  [
    'withPart searches inner parts, to 10 levels',
    (p) => p.withPart({ content: /DELETE/, contentType: 'application/http' }),
    [mixed(inside(DELETE)), mixed(nest(9, DELETE))],
    [mixed(inside(DELETE.replace('DELETE', 'PATCH')))],
    [mixed(nest(10, DELETE)), mixed(inside(DELETE).replace('--c--', ''))],
  ],
  [
    'the body of a request in a batch is an inner part',
    (p) => p.withPart({ json: { pw: 's' } }),
    [mixed(inside(POST))],
    [mixed(inside(DELETE)), mixed(inside(POST.replace('"s"', '"t"')))],
  ],
  [
    'withPart is undecided for a bracketed name',
    (p) => p.withPart({ name: 'f' }),
    [png('f')],
    [png('g[]')],
    [png('f[]')],
  ],
  [
    'XML conditions read the root of multipart/related',
    (p) => p.withXML('//Id', 7).withXMLBody('<Id>7</Id>'),
    [related('\r\n<Id>7</Id>', '\r\nfile'), startingAt('<r>', '\r\nfile', 'Content-ID: r\r\n\r\n<Id>7</Id>')],
    [related('\r\n<Id>8</Id>', '\r\n<Id>7</Id>'), related()],
    [startingAt('<other>', 'Content-ID: <r>\r\n\r\n<Id>7</Id>')],
  ],
  [
    'so do JSON conditions',
    (p) => p.withJSON('name', 'a').withoutJSON('pin'),
    [related('\r\n{"name":"a"}', '\r\n{"pin":1}')],
    [related('\r\n{"name":"a","pin":1}')],
  ],
  [
    'a document in a part of another multipart body is undecided',
    (p) => p.withJSON('name', 'a'),
    [{ body: '{"name":"a"}' }],
    [multipart([['meta', '{"name":"b"}']])],
    [multipart([['meta', '{"name":"a"}']]), mixed(inside('\r\n{"name":"a"}'))],
  ],
  [
    'withFile finds a file inside a field, and is undecided under a bracketed name',
    (p) => p.withFile('f', { filename: 'a.png' }),
    [
      png('f'),
      multi(`${field('f', `\r\n${inside('Content-Disposition: file; filename="a.png"\r\n\r\nx')}`)}--b--`),
    ],
    [png('g[]'), multipart([['f[]', new Blob([]), 'b.png']])],
    [png('f[]'), png('f[0]')],
  ],
]);

test('json() and xml() give the root too, and parts() only the outer parts', async () => {
  await send(related('\r\n<a>1</a>', inside(DELETE)));
  await send(related('\r\n[1]'));
  const [first, second] = webMock.history;
  expect([first.xml(), first.parts().length, second.json()]).toEqual([{ a: '1' }, 2, [1]]);
});

test.each([
  [/ends its lines with LF/, '--b\n\nx\n--b--'],
  [/does not end with its boundary/, '--b\r\n\r\nx'],
  [/does not have the boundary "b"/, '--c\r\n\r\nx\r\n--c--'],
])('a broken body is undecided with %s', (cause, body) =>
  expectUndecided((p) => p.withPart({}), multi(body), cause),
);
