import { expect, test } from 'vitest';
import { WebMock } from 'webmocks';
import { get } from '../support/client.js';
import { webMock } from '../support/server.js';

test('every call refuses a surplus argument', async () => {
  await get();
  const stub = () => webMock.stubRequest('GET', '/');
  const subjects = [
    () => webMock,
    stub,
    () => stub().toRespond(),
    () => stub().toAcceptWebSocket().stubMessage(),
    () => webMock.useOpenAPI('examples/shop/shop.yaml'),
    () => webMock.assert,
    () => webMock.history.last,
  ];
  const refuses = async (call) => {
    try {
      await call(...Array(5).fill('a'));
    } catch (error) {
      return /does not take|must be/.test(error.message);
    }
  };
  const lenient = [];
  for (const subject of subjects) {
    for (
      let type = Object.getPrototypeOf(subject());
      type !== Object.prototype;
      type = Object.getPrototypeOf(type)
    ) {
      for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(type))) {
        if (
          typeof value !== 'function' ||
          /^(?:constructor|toString|toJSON|extend|content|toReply)$/.test(name)
        )
          continue;
        if (!(await refuses((...args) => subject()[name](...args)))) lenient.push(name);
      }
    }
  }
  expect(lenient).toEqual([]);
  for (const [name, ...args] of [
    ['wasRequestedTimes', 1],
    ['wasNotRequestedWithin', 1],
    ['wasRequestedWithin', 1, {}],
  ])
    expect(() => webMock.assert.get('/')[name](...args, 'a')).toThrow('does not take');
  for (const name of ['withJSONBody', 'withJSONIncluding', 'withHeaders', 'withQueryParams'])
    expect(() => stub()[name]({}, 'a')).toThrow('does not take');
  expect(() => new WebMock({}, 'a')).toThrow('does not take');
});

test("a bound method may still be a hook, which gets the runner's context", (context) => {
  webMock.stubRequest('GET', '/');
  webMock.reset(context);
  expect(webMock.stubRegistry).toEqual([]);
});
