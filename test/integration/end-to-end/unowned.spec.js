import { expect, test } from '../../../dist/playwright.js';
import { answerWith, textAt } from './specs.js';

const UNDECIDED = /cannot be known[^]*POST \/mail[^]*several tests share[^]*serial: true/;

test.describe.configure({ mode: 'serial' });

test('a connection that one test has used is that one', async ({ request, webMock }) => {
  answerWith(webMock, 'first');
  expect([await textAt(request, '/callback'), await textAt(request, '/callback')]).toEqual([
    'first',
    'first',
  ]);
  expect(await textAt(request, '/timer')).toBe('first');
});

test('a lost call leaves open only whether such a request was made', async ({ request, webMock }) => {
  const stub = webMock.stubRequest('POST', '/mail');
  const mail = () => webMock.assert.post('/mail');
  expect(await textAt(request, '/mail?to=a')).toMatch(/^502 /);

  expect(() => mail().wasNotRequested()).toThrow(UNDECIDED);
  expect(() => mail().withBody('{"to":"a"}').wasRequestedTimes(0)).toThrow(UNDECIDED);
  expect(() => expect(stub).not.toHaveBeenRequested()).toThrow(UNDECIDED);
  await expect(mail().wasNotRequestedWithin(10)).rejects.toThrow(UNDECIDED);

  mail().withBody('{"to":"b"}').wasNotRequested();
  mail().wasRequestedTimes({ atMost: 1 });
  webMock.assert.get('/mail').wasNotRequested();
  webMock.resetHistory();
  mail().wasNotRequested();
});

test("an earlier test's lost call leaves nothing open", ({ webMock }) => {
  webMock.assert.post('/mail').wasNotRequested();
});

test('the report of a missing request has the refusal', async ({ request, webMock }) => {
  const missing = () => webMock.assert.get('/name').wasRequested();
  expect(missing).toThrow(/Nothing reached this test's server(?![^]*proxyEnv)/);
  await request.get('/timer');
  expect(missing).toThrow(
    /GET \/name to \S+ was refused with 502, because the test that caused it has ended/,
  );
  expect(missing).not.toThrow(/Nothing reached|proxyEnv/);
});

test('a request with no mark is told of the import', async ({ baseURL }) => {
  const answer = await (await fetch(`${baseURL}/plain`)).text();
  expect(answer).toMatch(/^502 .*imports test from '@playwright\/test'.*outsideTests/);
});

test('fails, and lists the lost call', async ({ request, webMock }) => {
  answerWith(webMock, 'mine');
  await request.get('/callback');
  expect(webMock.history).toHaveLength(1);
});
