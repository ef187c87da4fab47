import { expect, test } from '../../../dist/playwright.js';
import { announce, answerWith, textAt, until } from './specs.js';

// Two workers run these two tests side by side. The pool writes the second one's query in the context of the first.

test('one test opens all the connections of the pool, and lets go', async ({ request, webMock }) => {
  answerWith(webMock, 'first');
  await request.get('/pool/hold');
  announce('held');
  await expect.poll(() => textAt(request, '/pool/waiting'), { timeout: 100_000 }).toBe('1');
  await request.get('/pool/release');
  await until('answered');
});

test("the other's callback has waited for one", async ({ request, webMock }) => {
  answerWith(webMock, 'second');
  await until('held');
  const answer = await textAt(request, '/callback');
  announce('answered');
  expect(answer).toMatch(/^502 .*several tests share/);
});
