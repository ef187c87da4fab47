import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { testMatches } from '../../support/matches.js';
import { field, multi, related } from '../../support/requests.js';
import { restartWith, webMock } from '../../support/server.js';

const packed = gzipSync('secret'.repeat(20));
const one = (header, content, more = '') =>
  multi(`${field('pw', `${more}\r\n${header}\r\n\r\n${content}`)}--b--`);
const gzipped = (more) => one('Content-Encoding: gzip', packed.toString('latin1'), more);
const transferred = (coding, content, more) => one(`Content-Transfer-Encoding: ${coding}`, content, more);
const FILE = '; filename="a"';

testMatches([
  [
    'a part in a coding that is not undone matches as sent, or is undecided',
    (p) => p.withPart({ content: /secret/ }),
    [transferred('utf-8', 'secret')],
    [transferred('8BIT', 'abc'), one('Content-Encoding: identity', 'abc')],
    [gzipped(), transferred('x-uue', 'abc')],
  ],
  [
    'the bytes of a compressed part are those that were sent',
    (p) => p.withPart({ content: packed }),
    [gzipped()],
    [transferred('binary', 'abc')],
  ],
  [
    'a coding casts no doubt on a part with another name',
    (p) => p.withPart({ name: 'a', content: 'x' }),
    [multi(`${field('a', '\r\n\r\nx')}--b--`)],
    [gzipped()],
  ],
  [
    'base64 is read past the padding of each block',
    (p) => p.withPart({ content: 'abcsecret' }),
    [transferred('base64', `${btoa('a')}\r\n${btoa('bc')}${btoa('secret')}`)],
    [transferred('base64', `${btoa('abcsecret')}${btoa('s')}${btoa('s')}`)],
  ],
  ...[
    ['withFormData', (p) => p.withFormData('pw', 'secret')],
    ['withOnlyFormData', (p) => p.withOnlyFormData({ pw: 'secret' })],
    ['a predicate on formData()', (p) => p.matching((request) => request.formData().get('pw') === 'secret')],
  ].map(([name, conditions]) => [
    `${name} cannot rule out a field in such a coding`,
    conditions,
    [transferred('utf-8', 'secret')],
    [transferred('7bit', 'abc'), multi(`${field('a', '\r\nContent-Encoding: br\r\n\r\nx')}--b--`)],
    [gzipped(), transferred('x-uue', 'abc')],
  ]),
  [
    'withFile cannot rule out a file in such a coding',
    (p) => p.withFile('pw', { content: /secret/ }),
    [transferred('utf-8', 'secret', FILE)],
    [transferred('binary', 'abc', FILE)],
    [gzipped(FILE)],
  ],
  [
    'withJSON cannot rule out a root part in such a coding',
    (p) => p.withJSON('pw'),
    [related('Content-Transfer-Encoding: utf-8\r\n\r\n{"pw":1}')],
    [related('\r\nabc')],
    [related('Content-Transfer-Encoding: x-uue\r\n\r\nabc')],
  ],
]);

test('a predicate cannot take the rawBody of a refused request for an empty one', async () => {
  await restartWith({ maxBodyBytes: 8 });
  const check = () => webMock.assert.request(({ rawBody }) => rawBody.length > 0).wasNotRequested();
  await send({ body: '' });
  check();
  expect((await send({ body: 'x'.repeat(9) })).status).toBe(413);
  expect(check).toThrow('cannot be known');
  expect(webMock.history.last.rawBody).toHaveLength(0);
  expect(() => webMock.verify()).toThrow('maxBodyBytes is 8');
});
