import { expect, test } from 'vitest';
import { get } from '../../support/client.js';
import { real, recordAndReplay } from '../../support/recording.js';

test('a download that the client left half-way replays with its length', async () => {
  real
    .stubRequest('GET', '/')
    .toRespond()
    .withHeader('Content-Length', 10)
    .withStream(async function* () {
      yield 'half';
      await new Promise(() => {});
    });
  const { replayed } = await recordAndReplay(async () => {
    const response = await get();
    const reader = response.body.getReader();
    const { value } = await reader.read();
    await reader.cancel();
    return [response.headers.get('content-length'), Buffer.from(value).toString()];
  });
  expect(replayed).toEqual(['10', 'half']);
});
