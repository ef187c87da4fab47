import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { send, statusOf } from '../../support/client.js';
import { webMock } from '../../support/server.js';

test.each([
  ['a Node stream', () => Readable.from(['a'])],
  ['a web stream', () => new Response('a').body],
  [
    'a generator',
    function* () {
      yield 'a';
    },
  ],
  [
    'an async generator',
    async function* () {
      yield 'a';
    },
  ],
  ['an iterator', () => ['a'].values()],
])('%s that is returned twice gives 500', async (_what, make) => {
  const same = make();
  webMock
    .stubRequest('GET', '/')
    .toRespond()
    .withStream(() => same);
  expect([(await send()).text, await statusOf()]).toEqual(['a', 500]);
  expect(() => webMock.verify()).toThrow('Make a new one inside the function');
});
