import { expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { testMatches } from '../../support/matches.js';
import { bytes, field, multi } from '../../support/requests.js';
import { webMock } from '../../support/server.js';

testMatches([
  [
    'a field is found beside a nameless part, an empty part, padding and a preamble',
    (p) => p.withFormData('token', 'abc'),
    [
      multi(`--b\r\n\r\nnameless\r\n${field('token', '\r\n\r\nabc')}--b--`),
      multi(
        `hello\r\n${field('empty', '\r\n')}${field('token', '\r\n\r\nabc').replace('--b', '--b \t')}--b--\r\nbye`,
      ),
      multi(`${field('token', '\r\nContent-Transfer-Encoding: base64\r\n\r\nYWJj')}--b--`),
      multi(`${field('token', '\r\nContent-Type: application/octet-stream\r\n\r\nabc')}--b--`),
    ],
    [multi(`${field('token', '\r\n\r\nabc\r\n--bb')}--b--`)],
    [multi(`${field('token', '\r\n\r\nabc')}--b--`.replaceAll('\r', ''))],
  ],
  [
    'a part with headers and no body is empty',
    (p) => p.withFormData('a', ''),
    [multi(`${field('a', '\r\n')}--b--`)],
    [multi('--b--')],
  ],
  [
    'binary content with no file name is a file',
    (p) => p.withFile('a', { filename: '', content: bytes('\xff\xd8\x00\x80') }),
    ['\r\nContent-Type: application/octet-stream', ''].map((type) =>
      multi(`${field('a', `${type}\r\n\r\n\xff\xd8\x00\x80`)}--b--`),
    ),
    [multi(`${field('a', '\r\n\r\ntext')}--b--`)],
  ],
]);

test('parts() gives what was sent', async () => {
  await send(
    multi(
      '--b\r\nContent-ID: <1>\r\nContent-Type: application/json\r\n\r\n{}\r\n--b\r\n\r\n\xff\r\n--b--',
      'related',
    ),
  );
  expect(
    webMock.history.last.parts().map((part) => ({ ...part, headers: part.headers.get('Content-ID') })),
  ).toEqual([
    {
      name: undefined,
      filename: undefined,
      contentType: 'application/json',
      headers: '<1>',
      content: bytes('{}'),
    },
    { name: undefined, filename: '', contentType: 'text/plain', headers: null, content: bytes('\xff') },
  ]);
});
