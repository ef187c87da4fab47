import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../../../dist/playwright.js';
import { answerWith, textAt } from './specs.js';

// Two workers run these two tests side by side, and take turns through files.
const fileOf = (step) => join(process.env.TMPDIR, `step-${step}`);
const announce = (step) => writeFileSync(fileOf(step), '');
const until = (step) => expect.poll(() => existsSync(fileOf(step)), { timeout: 100_000 }).toBe(true);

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
