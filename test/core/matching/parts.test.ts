import { multipart } from '../../support/client.js';
import { testMatches, testRefusals } from '../../support/matches.js';
import { related } from '../../support/requests.js';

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
