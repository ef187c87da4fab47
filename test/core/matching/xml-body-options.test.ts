import { expect, test } from 'vitest';
import { post } from '../../support/client.js';
import { testMatches, testRefusals } from '../../support/matches.js';
import { webMock } from '../../support/server.js';

const many = Array.from({ length: 10_000 }, (_, i) => `<b>${i}</b>`);

testMatches(
  [
    [
      'an ignored element may hold anything or be absent',
      (p) => p.withXMLBody('<a><n>1</n><b>x</b></a>', { ignore: ['//n'] }),
      ['<a><n k="1"><m/></n><b>x</b></a>', '<a><b>x</b></a>', '<a>\n <b>x</b>\n <n/>\n</a>'],
      ['<a><n>1</n><b>y</b></a>', '<a><n>1</n></a>'],
    ],
    [
      'it need not be in the XML that is given',
      (p) => p.withXMLBody('<a/>', { ignore: ['/a/n'] }),
      ['<a> <n>1</n> </a>'],
      ['<a><m/></a>'],
    ],
    [
      'attributes and text can be ignored',
      (p) => p.withXMLBody('<a t="1" k="1"><b>x</b></a>', { ignore: ['//@t', '//b/text()'] }),
      ['<a k="1"><b t="2">y</b></a>', '<a k="1" t="3"><b/></a>'],
      ['<a k="2"><b/></a>', '<a k="1"/>'],
    ],
    [
      'a prefix means what it does in the XML that is given',
      (p) => p.withXMLBody('<a xmlns:w="urn:w"><w:n>1</w:n></a>', { ignore: ['//w:n'] }),
      ['<a><n xmlns="urn:w">2</n></a>', '<a/>'],
      ['<a><w:n xmlns:w="urn:other">2</w:n></a>'],
    ],
    [
      'or what namespaces says',
      (p) => p.withXMLBody('<a/>', { ignore: ['//w:n'], namespaces: { w: 'urn:w' } }),
      ['<a><n xmlns="urn:w"/></a>'],
      ['<a><n/></a>'],
    ],
    [
      'anyOrder holds at any depth, and counts each element once',
      (p) => p.withXMLBody('<a><b><x/><y/></b><b>1</b><b>1</b></a>', { anyOrder: true }),
      ['<a><b>1</b><b><y/><x/></b><b>1</b></a>'],
      [
        '<a><b>1</b><b><y/><x/></b></a>',
        '<a><b>1</b><b><y/><x/></b><b><x/><y/></b></a>',
        '<a><b>1<x/></b><b><y/></b><b>1</b></a>',
      ],
    ],
    [
      'both work together',
      (p) => p.withXMLBody('<a><b id="1">x</b><b id="2">y</b></a>', { anyOrder: true, ignore: ['//@id'] }),
      ['<a><b id="1">y</b><b>x</b></a>'],
      ['<a><b id="1">x</b><b id="2">x</b></a>'],
    ],
    [
      'anyOrder takes 10,000 siblings',
      (p) => p.withXMLBody(`<a>${many.join('')}</a>`, { anyOrder: true }),
      [`<a>${many.toReversed().join('')}</a>`],
      [`<a>${many.with(5, '<b>6</b>').join('')}</a>`],
    ],
  ],
  (body) => ({ body }),
);

test('a report for anyOrder names only what differs', async () => {
  await post('/', '<a><d/><b><q>3</q></b><b><q>1</q></b></a>');
  const check = webMock.assert
    .post('/')
    .withXMLBody('<a><b><q>1</q></b><b><q>2</q></b><c/></a>', { anyOrder: true });
  expect(() => check.wasRequested()).toThrow(
    /\/a\/b\[2\]\/q: expected "2", received "3"\n.*\/a\/c: expected "<c>".*\n.*\/a\/d: expected none, received "<d>"/,
  );
});

test('two documents do not exclude each other if one has leeway', async () => {
  await post('/', '<a><b/><c/></a>');
  webMock.assert
    .post('/')
    .withXMLBody('<a><c/><b/></a>', { anyOrder: true })
    .withXMLBody('<a><b/><c/></a>')
    .wasRequested();
});

testRefusals(
  [
    [null, /options must be an object/],
    [{ ignored: [] }, /unknown option 'ignored'/],
    [{ anyOrder: 'yes' }, /anyOrder must be true or false/],
    [{ ignore: '//n' }, /ignore must be an array/],
    [{ ignore: [/n/] }, /each item of ignore must be a string/],
    [{ ignore: ['//n['] }, /ignore: '\/\/n\[' is not valid XPath/],
    [{ ignore: ['count(//n)'] }, /must select nodes/],
    [{ ignore: ['//*'] }, /nothing to compare/],
    [{ ignore: ['n'] }, /write '\/\/n'/],
    [{ ignore: ['//w:n'] }, /prefix "w".*namespaces/],
    [{ namespaces: { w: 1 } }, /namespace of 'w' must be a string/],
  ].map(([options, message]) => [
    JSON.stringify(options),
    (p) => p.withXMLBody('<a><n/></a>', options),
    message,
  ]),
);
