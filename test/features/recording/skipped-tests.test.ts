import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect } from 'vitest';
import { test, useWebMock } from 'webmocks/vitest';
import { real } from '../../support/recording.js';

describe.for([
  ['is skipped half-way leaves the old file', true, /^old$/],
  ['runs to its end replaces the file', false, /"entries"/],
])('a test that %s', ([, skips, expected]) => {
  const shared = useWebMock();
  let folder;

  // A file is written after its test, and a skipped test cannot fail. So the suite judges what each has left.
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'webmocks-'));
    return () => {
      const texts = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
      rmSync(folder, { recursive: true });
      expect(texts).not.toEqual([]);
      for (const text of texts) expect(text).toMatch(expected);
    };
  });

  async function recordAndMaybeSkip(name, webMock, skip) {
    const file = join(folder, name);
    writeFileSync(file, 'old');
    real.stubRequest('*', '*').toRespond();
    webMock.useRecording(file, { record: 'all', upstream: real.baseURL });
    await (await fetch(webMock.baseURL)).text();
    skip(skips);
  }

  test('with the fixture', ({ webMock, skip }) => recordAndMaybeSkip('fixture.har', webMock, skip));
  test('with a shared server', ({ skip }) => recordAndMaybeSkip('shared.har', shared, skip));
});
