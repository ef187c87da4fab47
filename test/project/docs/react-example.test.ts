import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { samplesIn } from './samples-plugin.js';

const read = (path) => readFileSync(path, 'utf8');

test('the two versions of the React suite differ only in how a test adds a handler', () => {
  const moved = read('examples/react/msw/app.test.jsx')
    .replace('{ server }', '{ webMock }')
    .replace(/server\.use\((.*)\);/g, 'webMock.useHandlers([$1]);');
  expect(read('examples/react/webmocks/app.test.jsx')).toBe(moved);
});

test.each([
  ['docs/migrating.md', 0, 'react/webmocks/setup.js'],
  ['docs/recipes.md', 0, 'react/webmocks/app.test.jsx'],
  ['docs/end-to-end.md', 0, 'next/next.config.js'],
])('the React sample of %s is part of an example', (page, index, file) => {
  expect(read(`examples/${file}`)).toContain(samplesIn(read(page), 'jsx')[index].code);
});
