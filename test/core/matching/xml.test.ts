import { expect, test } from 'vitest';
import { post } from '../../support/client.js';
import { testMatches, testRefusals } from '../../support/matches.js';
import { start, webMock } from '../../support/server.js';

const soap = (inner) => `<s:Envelope xmlns:s="urn:s"><s:Body>${inner}</s:Body></s:Envelope>`;
const nested = (depth) => `${'<a>'.repeat(depth)}1${'</a>'.repeat(depth)}`;
const typed = (prefix, uri) =>
  `<a xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:${prefix}="${uri}" i:type="${prefix}:T"/>`;

testMatches(
  [
    [
      'a name without a prefix matches in any namespace',
      (p) => p.withXML('/Order/Id', '7'),
      [
        '<Order><Id>7</Id></Order>',
        '<Order xmlns="urn:o"><Id>7</Id></Order>',
        '<o:Order xmlns:o="urn:o"><o:Id>7</o:Id></o:Order>',
      ],
      ['<Order><Id>8</Id></Order>', '<Order><id>7</id></Order>'],
    ],
    [
      'a prefix may be declared at any depth',
      (p) => p.withXML('/s:Envelope/s:Body/m:Id', 7),
      [soap('<m:Id xmlns:m="urn:m">7</m:Id>')],
      [soap('<Id xmlns:m="urn:m">7</Id>'), soap('<Id>7</Id>')],
    ],
    [
      'namespaces come before the document',
      (p) => p.withXML('/m:a', 1, { namespaces: { m: 'urn:1' } }),
      ['<a xmlns="urn:1">1</a>'],
      ['<m:a xmlns:m="urn:2">1</m:a>'],
    ],
    [
      'namespaces can be given with no value',
      (p) => p.withXML('/m:a', { namespaces: { m: 'urn:1' } }),
      ['<x:a xmlns:x="urn:1"/>'],
      ['<a/>'],
    ],
    [
      'one selected node is enough, and space is ignored',
      (p) => p.withXML('//b', 'y'),
      ['<a><b>x</b><b>\n y </b></a>'],
      ['<a><b>x</b></a>'],
    ],
    [
      'entities and CDATA are text',
      (p) => p.withXML('/a/text()', 'é<&'),
      ['<a>&#233;<![CDATA[<]]>&amp;</a>'],
      ['<a>é</a>'],
    ],
    ['a boolean result', (p) => p.withXML("/a/b='x'"), ['<a><b>x</b></a>'], ['<a><b>y</b></a>']],
    ['a false result', (p) => p.withXML("/a/b='x'", false), ['<a/>'], ['<a><b>x</b></a>']],
    ['a number result', (p) => p.withXML('count(//b)', 2), ['<a><b/><b/></a>'], ['<a><b/></a>']],
    ['a number result for a predicate', (p) => p.withXML('count(//b)', (n) => n === 1), ['<b/>'], ['<a/>']],
    ['a count of 0 is false', (p) => p.withXML('count(//b)'), ['<b/>'], ['<a/>']],
    ['a string result', (p) => p.withXML('local-name(/*)', /^a$/), ['<a/>'], ['<b/>']],
    [
      'an attribute',
      (p) => p.withXML('/a/@id', 7),
      ['<a id="7"/>', '<a xmlns:x="u" x:id="7"/>'],
      ['<a xmlns:id="7"/>'],
    ],
    [
      'a declaration is no attribute',
      (p) => p.withXML('count(/a/@*)', 1),
      ['<a xmlns="u" id="7"/>'],
      ['<a xmlns="u"/>'],
    ],
    ["'*' matches an empty element", (p) => p.withXML('/a/b', '*'), ['<a><b/></a>'], ['<a/>']],
    [
      'positions follow document order',
      (p) => p.withXML('(//c | //b)[1]', 'x').withXML('//d/preceding-sibling::*[1]', 'y'),
      ['<a><b>x</b><c>y</c><d/></a>'],
      ['<a><c>y</c><b>x</b><d/></a>'],
    ],
    [
      'a number compares by value',
      (p) => p.withXML('/a', 1.5),
      ['<a>1.50</a>', '<a>+01.5</a>', '<a>15E-1</a>'],
      ['<a>1.51</a>', '<a>1,5</a>'],
    ],
    ['zero is not empty', (p) => p.withXML('/a', 0), ['<a>-0.0</a>'], ['<a/>', '<a>.</a>']],
    ['a string compares by text', (p) => p.withXML('/a', '007'), ['<a>007</a>'], ['<a>7</a>']],
    [
      'a big integer is exact',
      (p) => p.withXML('/a', 9007199254740993n),
      ['<a>9007199254740993</a>'],
      ['<a>9007199254740992</a>'],
    ],
    [
      'a matcher gets the text',
      (p) => p.withXML('/a', expect.stringMatching(/^x/)),
      ['<a>xy</a>'],
      ['<a>yx</a>'],
    ],
    [
      'a body that does not parse is a miss',
      (p) => p.withXML('/a'),
      ['<a/>', '<!DOCTYPE a><a/>'],
      ['', '<a>', '<a></b>', '<a/><a/>', '<a>&nope;</a>', '<a b=1/>', '<a/>x', '{}'],
    ],
    [
      '1,000 levels are read, and no more',
      (p) => p.withXML('//a', 1),
      [nested(1000)],
      [],
      [nested(1001), '<a>'.repeat(1e5)],
    ],
    [
      'withXMLBody ignores indentation, attribute order, prefixes and comments',
      (p) => p.withXMLBody('<o:a xmlns:o="urn:o" x="1" y="2"><o:b>t</o:b><o:c/></o:a>'),
      [
        '<?xml version="1.0"?>\n<a y="2" x="1" xmlns="urn:o">\n  <!-- c --><b> <![CDATA[t]]> </b>\n  <c></c>\n</a>',
      ],
      [
        '<a x="1" y="2"><b>t</b><c/></a>',
        '<a xmlns="urn:o" x="1"><b>t</b><c/></a>',
        '<a xmlns="urn:o" x="1" y="2" z="3"><b>t</b><c/></a>',
        '<a xmlns="urn:o" x="1" y="2"><c/><b>t</b></a>',
        '<a xmlns="urn:o" x="1" y="2"><b>T</b><c/></a>',
        '<a xmlns="urn:o" x="1" y="2"><b>t</b>text<c/></a>',
        '<a xmlns="urn:o" x="1" y="2"><b>t</b><c/><c/></a>',
      ],
    ],
    [
      'withXMLBody resolves the prefix in xsi:type',
      (p) => p.withXMLBody(typed('p', 'urn:t')),
      [typed('q', 'urn:t')],
      [typed('p', 'urn:other')],
    ],
  ],
  (body) => ({ body }),
);

test('an external entity is never loaded', async () => {
  const other = await start();
  await post(
    '/',
    `<!DOCTYPE a SYSTEM "${other.urlFor('dtd')}" [<!ENTITY e SYSTEM "${other.urlFor('e')}">]><a>&e;</a>`,
  );
  expect(() => webMock.assert.post('/').withXML('/a').wasNotRequested()).toThrow(
    /cannot be known[^]*entity &e;/,
  );
  await other.assert.get('*').wasNotRequestedWithin(30);
});

test('100,000 nodes can be selected, counted and compared', async () => {
  const xml = `<a>${Array.from({ length: 100_000 }, (_, i) => `<b>${i}</b>`).join('')}</a>`;
  await post('/', xml);
  webMock.assert
    .post('/')
    .withXML('//b', 99_999)
    .withXML('count(//b)', 100_000)
    .withXML('/a/b[last()]', 99_999)
    .withXMLBody(xml)
    .wasRequested();
});

testRefusals([
  ['bad syntax', (p) => p.withXML('/a['), /not valid XPath/],
  ['an empty XPath', (p) => p.withXML(''), /not valid XPath/],
  ['an unknown function in a predicate', (p) => p.withXML("/x[ends-with(., 'a')]"), /no function ends-with/],
  ['too few arguments', (p) => p.withXML('/x[contains(.)]'), /number of arguments/],
  ['a variable', (p) => p.withXML('/x[. = $v]'), /no variable/],
  ['a wrong type', (p) => p.withXML("count('a')"), /not valid XPath/],
  ['XML as the XPath', (p) => p.withXML('<a/>'), /withXMLBody.*toRespond/],
  ['an explicit undefined', (p) => p.withXML('/a', undefined), /undefined/],
  ['bare namespaces', (p) => p.withXML('/a', { m: 'urn:m' }), /unknown option 'm'/],
  ['a malformed document', (p) => p.withXMLBody('<a>'), /not valid XML/],
]);
