import { expect, test } from 'vitest';
import { post, postJSON } from '../../support/client.js';
import { webMock } from '../../support/server.js';

test.each([
  ['1 234', '1\u202f234', 'received "1\\u202f234" (a space is of another kind)'],
  ['a-b', 'a\u2011b', 'character 2 is U+2011, not U+002D'],
  ['pay', 'p\u0430y', 'character 2 is U+0430, not U+0061'],
])('%s is told from what only looks like it', async (expected, sent, text) => {
  await postJSON('/', { a: sent });
  expect(() => webMock.assert.post('/').withJSON('a', expected).wasRequested()).toThrow(text);
});

test('a JSON body is not listed as the field of a form', async () => {
  await postJSON('/', { a: 1 });
  expect(() => webMock.assert.post('/').withFormData('a', 1).wasRequested()).toThrow(
    'a: expected 1, but the body is no form; it looks like JSON',
  );
});

test('the advice for several values of a header holds for a joined line', async () => {
  await post('/', '', [
    ['a', '1'],
    ['a', '2'],
  ]);
  expect(() => webMock.assert.post('/').withHeader('a', ['1', '2'])).toThrow("Join several values with ', '");
  webMock.assert.post('/').withHeader('a', '1, 2').wasRequested();
});

test("toFail('refused') names failConnections", () => {
  expect(() => webMock.stubRequest('GET', '/').toFail('refused')).toThrow('failConnections');
});

test.each(['json', 'xml', 'graphQL'])('the error of %s() has no control character', async (method) => {
  await post('/', '\x1b[2J\x07\n', { 'content-type': 'application/json' });
  expect(() => webMock.history.last[method]()).toThrow(/^request\.\w+\(\) failed\P{Cc}*$/u);
});
