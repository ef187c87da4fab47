import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeEach, describe, expect } from 'vitest';
import { test, useWebMock } from 'webmocks/vitest';
import { file, real } from '../../support/recording.js';

async function recordAndMaybeSkip(webMock, skip, skips) {
  writeFileSync(file, 'old');
  real.stubRequest('*', '*').toRespond();
  webMock.useRecording(file, { record: 'all', upstream: real.baseURL });
  await (await fetch(webMock.baseURL)).text();
  skip(skips);
}

// A skipped test cannot fail, so the suite judges what each test has left.
describe.for([
  ['is skipped half-way leaves the old file', true, /^old$/],
  ['runs to its end replaces the file', false, /"entries"/],
])('a test that %s', ([, skips, expected]) => {
  const texts = [];
  beforeEach(({ onTestFinished }) => onTestFinished(() => void texts.push(readFileSync(file, 'utf8'))));
  afterAll(() => texts.forEach((text) => expect(text).toMatch(expected)));
  const shared = useWebMock();

  test('with the fixture', ({ webMock, skip }) => recordAndMaybeSkip(webMock, skip, skips));
  test('with a shared server', ({ skip }) => recordAndMaybeSkip(shared, skip, skips));
});
