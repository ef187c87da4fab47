import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { pages } from './pages.js';
import { samplesIn } from './samples-plugin.js';

const anchorsOf = (path) =>
  [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link leads to a page and a heading that exist', () => {
  const links = pages.flatMap(({ path, text }) =>
    [...text.matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, file, anchor]) => ({
      path,
      to: file ? join(dirname(path), file) : path,
      anchor,
    })),
  );
  expect(links.length).toBeGreaterThan(pages.length);
  expect(
    links.filter(({ to, anchor }) => !existsSync(to) || (anchor && !anchorsOf(to).includes(anchor))),
  ).toEqual([]);
});

test('the README lists every page', () => {
  for (const { path } of pages.slice(1)) expect(pages[0].text).toContain(`](${path})`);
});

test('every report that a page shows is one that the library writes', () => {
  const withoutPlaces = (text) => text.replace(/[\w/.]+\.test\.ts:(?:LINE|\d+:\d+)/g, 'PLACE');
  const snapshots = withoutPlaces(
    readFileSync('test/core/assertions/__snapshots__/reports.test.ts.snap', 'utf8'),
  );
  const shown = pages.flatMap(({ text }) => samplesIn(text, 'text'));
  expect(shown.length).toBeGreaterThan(0);
  for (const { code } of shown) expect(snapshots).toContain(withoutPlaces(code).trim());
});
