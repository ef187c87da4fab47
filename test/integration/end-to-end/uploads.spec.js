import { expect, test } from '../../../dist/playwright.js';
import { announce, answerWith, textAt, until } from './specs.js';

// Two workers run these two tests side by side.

test('one test uses the pooled connection, and its server stops', async ({ request, webMock }) => {
  answerWith(webMock, 'first');
  await until('running');
  await request.get(process.env.CLIENT === 'http' ? '/chained' : '/plain');
  announce('used');
  await until('begun');
  await webMock.stop();
  announce('stopped');
});

test("the other's upload holds that connection meanwhile", async ({ request, webMock }) => {
  answerWith(webMock, 'second');
  announce('running');
  await until('used');
  await request.get(`/upload/begin?client=${process.env.CLIENT}`);
  announce('begun');
  await until('stopped');
  expect(await textAt(request, '/upload/finish')).toBe('second');
});
