import { expect, test, vi } from 'vitest';

test('fake timers that are on before the import stop nothing', async () => {
  vi.useFakeTimers();
  const { WebMock } = await import('webmocks');
  const webMock = await WebMock.start();
  webMock
    .stubRequest('GET', '/')
    .toRespond()
    .withDelay(10)
    .withStream(() => ['a', 'b'])
    .withThrottle(100);
  expect(await (await fetch(webMock.baseURL)).text()).toBe('ab');
  await expect(webMock.assert.post('/').wasRequestedWithin(10)).rejects.toThrow(/within 10 ms/);
  await webMock.stop();
});
