import { expect } from 'vitest';
import { test } from 'webmocks/vitest';
import { complete } from './complete.js';

test('shows each token before the next one exists', async ({ webMock }) => {
  let shown: (token: string) => void;
  webMock
    .stubRequest('GET', '/complete')
    .toRespond()
    .withEvents(async function* () {
      for (const token of ['Hello', ',\n', 'world']) {
        const seen = new Promise((resolve) => (shown = resolve));
        yield { event: 'token', data: { token } };
        expect(await seen).toBe(token);
      }
      yield { event: 'done', data: '' };
    });

  expect(await complete(webMock.urlFor('complete'), (token) => shown(token))).toBe('Hello,\nworld');
});

test('reports a stream that breaks part way', async ({ webMock }) => {
  const events = ['Hello', ' world'].map((token) => ({ event: 'token', data: { token } }));
  webMock
    .stubRequest('GET', '/complete')
    .toRespond()
    .withEvents(() => events)
    .cutAfter(50);

  await expect(complete(webMock.urlFor('complete'), () => {})).rejects.toThrow('broke after "Hello"');
});
