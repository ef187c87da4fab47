import { expect, test } from 'vitest';
import { post } from '../../support/client.js';
import { testMatches } from '../../support/matches.js';
import { webMock } from '../../support/server.js';

const SAME = ['<k>a</k>', '<k>\n  a\n</k>', '<k>\n  <![CDATA[a]]>\n</k>', '<k xml:space="preserve">a</k>'];
const OTHER = [
  '<k>a </k>',
  '<k>\ta</k>',
  '<k><![CDATA[\na\n]]></k>',
  '<k>a&#x0A;</k>',
  '<k xml:space="preserve">\na</k>',
];

testMatches(
  [
    [
      'withXMLBody ignores only indentation',
      (p) => p.withXMLBody('<k>a</k>', { ignore: ['//@xml:space'] }),
      SAME,
      OTHER,
    ],
    ['so does withXML', (p) => p.withXML('/k', 'a'), SAME, OTHER],
    [
      'also inside an XPath',
      (p) => p.withXML("/k[. = 'a' and text() = 'a']").withXML('string(/k)', 'a'),
      SAME,
      OTHER,
    ],
    ['also for a text node', (p) => p.withXML('/k/text()', /^a$/), SAME, OTHER],
    [
      'space can be asked for',
      (p) => p.withXML('/k', 'a '),
      ['<k>a </k>', '<k>\n<![CDATA[a ]]>\n</k>'],
      ['<k>a</k>'],
    ],
    ['space in an attribute counts', (p) => p.withXML('/k/@a', 'a'), ['<k a="a"/>'], ['<k a="a "/>']],
    ['space around a number does not', (p) => p.withXML('/k', 7), ['<k> 7 </k>'], ['<k>7 7</k>']],
    ['a space is not nothing', (p) => p.withXMLBody('<k/>'), ['<k>\n</k>'], ['<k> </k>']],
    [
      'space among elements is layout',
      (p) => p.withXMLBody('<a><b/><c/></a>'),
      ['<a> <b/> <c/> </a>'],
      ['<a><b/>.<c/></a>'],
    ],
    ['but not beside text', (p) => p.withXMLBody('<p>a <b/></p>'), ['<p>\n  a <b/>\n</p>'], ['<p>a<b/></p>']],
    [
      'xml:space is inherited, until it is set back',
      (p) => p.withXML('//k', 'a'),
      ['<r xml:space="preserve"><k xml:space="default">\na\n</k></r>'],
      ['<r xml:space="preserve"><k>\na\n</k></r>'],
    ],
  ],
  (body) => ({ body }),
);

test('xml() keeps the space that is data', async () => {
  await post('/', '<r>\n <a><![CDATA[ x\n]]></a>\n <b>y </b>\n <c>\n  z\n </c>\n <d>1 <e/> 2</d>\n</r>');
  expect(webMock.history.last.xml()).toEqual({
    r: { a: ' x\n', b: 'y ', c: 'z', d: { e: '', '#text': '1 2' } },
  });
});
