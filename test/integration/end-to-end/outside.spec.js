import { expect, test } from '../../../dist/playwright.js';
import { answerWith, textAt } from './specs.js';

test("outsideTests answers what no test owns, and none of a test's own", async ({ baseURL, request }) => {
  const unowned = async (path) => (await fetch(`${baseURL}/plain?path=${path}`)).text();
  expect(await unowned('/ready')).toBe('ready');
  expect(await unowned('/redy')).toMatch(/^502 webmocks refused [^]*In outsideTests: [^]*GET \/ready/);
  expect(await textAt(request, '/plain?path=/ready')).toMatch(/^501 /);
});

test('a call passes through the front to the app, and on to its test', async ({ request, webMock }) => {
  answerWith(webMock, 'mine');
  expect(await textAt(request, '/plain')).toBe('mine');
});
