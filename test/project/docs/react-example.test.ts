import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { samplesIn } from './samples-plugin.js';

const read = (path) => readFileSync(path, 'utf8');

test.each([
  ['docs/recipes.md', 0, 'react/app.test.jsx'],
  ['docs/end-to-end.md', 0, 'next/next.config.js'],
])('the React sample of %s is part of an example', (page, index, file) => {
  expect(read(`examples/${file}`)).toContain(samplesIn(read(page), 'jsx')[index].code);
});
