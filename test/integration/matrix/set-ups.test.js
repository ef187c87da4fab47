import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { Installation, pack } from './installation.js';
import { recipeFiles, recipes, ROUNDS } from './recipes.js';
import { setUps } from './set-ups.js';
import cases from './table/cases.cjs';
import differences from './table/differences.cjs';

const folder = mkdtempSync(join(tmpdir(), 'webmocks-matrix-'));
afterAll(() => rmSync(folder, { recursive: true }));
const tarball = pack(folder);

test.each(setUps)('$label', (setUp) => {
  const installation = new Installation(setUp.runners, tarball, recipeFiles);
  onTestFinished(() => installation.remove());
  const hasPage = setUp.environment !== 'node';
  const fitting = recipes.filter((recipe) => recipe.setUps.test(setUp.label));
  const files = ['fake-timers', ...fitting.map(({ name }) => name)];
  if (hasPage) files.push('page');
  // The clients are installed beside the runners of each folder.
  if (hasPage && setUp.runners) files.push('clients');

  const { passed, failures } = installation.run({ ...setUp, files });

  expect(failures).toEqual([]);
  // A file that the runner did not find would fail nothing.
  const hanging = differences.filter((it) => it.hangs && it.setUps.test(setUp.label));
  const ofTable = hasPage
    ? cases('').filter(([name]) => !hanging.some((it) => it.cases.test(name))).length
    : 0;
  expect(passed).toBeGreaterThan(ofTable + fitting.reduce((sum, { tests }) => sum + tests * ROUNDS, 0));
});
