import { describe, expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { webMock } from '../../support/server.js';

describe("Express 5's paths", () => {
  test.each([
    ['/users{/:id}', '/users', {}],
    ['/users{/:id}', '/users/a%2Fb', { id: 'a/b' }],
    ['/users{/:id}', '/users/', undefined],
    ['/users{/:id}', '/Users', undefined],
    ['{/:lang}/café', '/fr/caf%C3%A9', { lang: 'fr' }],
    ['/:name{.:ext}', '/a.txt', { name: 'a', ext: 'txt' }],
    ['/files/*rest', '/files/a/b%20c', { rest: 'a/b c' }],
    ['/files/*rest', '/files/', undefined],
    ['/files{/*rest}', '/files', {}],
    ['/r/*ref/log', '/r/a/b/log', { ref: 'a/b' }],
    ['/a(1)+!/*/:id:go{/:x}', '/a(1)+!/any/7:go', { id: '7' }],
    ['/v{/:n}/*', '/v/', {}],
  ])('%s against %s gives %j', async (pattern, path, params) => {
    webMock.stubRequest('GET', pattern);
    const { status } = await send({ path });
    expect(status === 200 ? webMock.history.last.params : undefined).toEqual(params);
  });

  test.each([
    ['/a{/:b}{', /malformed/],
    ['/:a{/:a}', /two parameters/],
    ['/a*{/:b}', /whole segment/],
    ['/a{/:b}/{id}', /Write :/],
  ])('%s throws', (pattern, message) => expect(() => webMock.stubRequest('GET', pattern)).toThrow(message));
});
