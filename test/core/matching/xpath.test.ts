import { expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { testMatches } from '../../support/matches.js';
import { webMock } from '../../support/server.js';

testMatches([
  [
    'the declaration and outer space are no nodes',
    (p) => p.withXML('count(/node())', 1),
    [{ body: '<?xml version="1.0"?>\n<!DOCTYPE a>\n<a/>\n' }],
    [{ body: '<!-- c --><a/>' }],
  ],
  [
    'an emoji is one character',
    (p) =>
      p
        .withXML('/a[string-length() = 3 and string-length(.) = 3]')
        .withXML('substring(/a, 2, 1)', '😀')
        .withXML('substring(/a, 3)', 'b')
        .withXML("translate(/a, '😀ab', 'x😁')", '😁x'),
    [{ body: '<a>a😀b</a>' }],
    [{ body: '<a>a😀</a>' }],
  ],
  [
    'a number has no exponent',
    (p) =>
      p
        .withXML('string(/a div 10000000)', '-0.0000001')
        .withXML('string(/a * 15000000000 * 100000000000)', '-1500000000000000000000'),
    [{ body: '<a>-1</a>' }],
    [{ body: '<a>1</a>' }],
  ],
]);

test('a report names an undeclared prefix', async () => {
  webMock.stubRequest('POST', '/').withXML('/Envelope');
  expect((await send({ body: '<s:Envelope/>' })).text).toContain('the prefix "s" of s:Envelope');
  expect((await send({ body: '<a x:b="1"/>' })).text).toContain('the prefix "x" of x:b');
});
