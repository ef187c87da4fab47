import { once } from 'node:events';
import http2 from 'node:http2';
import { expect, test } from 'vitest';
import { restartWith, webMock } from '../../support/server.js';

test('HTTP/2 joins cookies, sends no body with 205, and explains a status that it cannot carry', async () => {
  await restartWith({ http2: true });
  webMock.stubRequest('GET', '/').toRespond(205).withBody('no').thenRespond(700);
  const session = http2.connect(webMock.baseURL);
  const call = async () => {
    const stream = session.request({ cookie: ['a=1', 'b=2'] });
    return [(await once(stream, 'response'))[0][':status'], (await stream.toArray()).join('')];
  };
  expect([await call(), await call()]).toEqual([
    [205, ''],
    [500, expect.stringContaining('200 to 599')],
  ]);
  session.destroy();
  expect(webMock.history.first.headers.get('cookie')).toBe('a=1; b=2');
  expect(() => webMock.verify()).toThrow('status 700');
});
