import { beforeEach, expect, test } from 'vitest';
import { Status } from 'webmocks';
import { useWebMock } from 'webmocks/vitest';
import { logIn } from './session.js';

const webMock = useWebMock();

beforeEach(() => {
  webMock.stubRequest('POST', '/login').toRespond(Status.Unauthorized);
  webMock
    .stubRequest('POST', '/login')
    .withFormData('user', 'admin')
    .withFormData('password', 'p&ss word')
    .toRespond(Status.SeeOther)
    .withHeader('Set-Cookie', ['session=abc; HttpOnly', 'theme=dark']);
});

test('sends the session cookie after logging in', async () => {
  webMock.stubRequest('GET', '/account').withCookie('session', 'abc').toRespond().withBody('Welcome');

  const open = await logIn(webMock.baseURL, 'admin', 'p&ss word');

  expect(await open('/account')).toBe('Welcome');
  webMock.assert.inOrder(webMock.assert.post('/login'), webMock.assert.get('/account'));
});

test('rejects a wrong password', async () => {
  await expect(logIn(webMock.baseURL, 'admin', 'guess')).rejects.toThrow('Wrong user or password');
});
