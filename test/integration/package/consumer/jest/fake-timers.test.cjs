jest.useFakeTimers();
const { useWebMock } = require('webmocks/jest');
const { send } = require('./send.cjs');

const webMock = useWebMock();

test.each(['modern', 'legacy'])('%s fake timers stop nothing', async (kind) => {
  jest.useFakeTimers({ legacyFakeTimers: kind === 'legacy' });
  webMock
    .stubRequest('GET', '/')
    .toRespond()
    .withDelay(10)
    .withStream(() => ['a', 'b'])
    .withThrottle(100);
  expect((await send(webMock.baseURL)).text).toBe('ab');
  await expect(webMock.assert.post('/').wasRequestedWithin(10)).rejects.toThrow(/within 10 ms/);
});
