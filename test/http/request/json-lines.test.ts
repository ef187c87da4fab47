import { expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { testMatches } from '../../support/matches.js';
import { webMock } from '../../support/server.js';

testMatches([
  [
    'withJSON holds for one JSON line',
    (p) => p.withJSON('$..secret'),
    [{ body: '{"a":1}\r\n\r\n{"secret":"s"}\n' }],
    [{ body: '{"a":1}\n{"b":2}' }, { body: '{"secret":1}\nprose' }],
  ],
  [
    'withJSONBody takes lines as an array',
    (p) => p.withJSONBody([{ a: 1 }, 2]),
    [{ body: '{"a":1}\n2\n' }],
    [{ body: '2\n{"a":1}' }],
  ],
  ...[{ a: 1 }, [{ a: 1 }]].map((value) => [
    `a single line is ${JSON.stringify(value)}`,
    (p) => p.withJSONIncluding(value),
    [{ headers: { 'content-type': 'application/x-ndjson' }, body: '{"a":1,"b":2}\n' }],
    [{ headers: { 'content-type': 'application/x-ndjson' }, body: '{"a":2}\n' }],
  ]),
]);

test('jsonLines() gives what was sent', async () => {
  await send({ body: '{"a":9007199254740993}\n[]\n' });
  const lines = webMock.history.last;
  expect(lines.jsonLines()).toEqual([{ a: 9007199254740993n }, []]);
  expect(() => lines.json()).toThrow('use jsonLines()');
  expect(() => lines.parts()).toThrow('not multipart');
});
