import { readFileSync } from 'node:fs';
import { samplesIn } from '../../project/docs/samples-plugin.js';

/** How often each recipe runs in a set-up. */
export const ROUNDS = Number(process.env.ROUNDS ?? 2);

const sample = (page, word) =>
  samplesIn(readFileSync(new URL(`../../../docs/${page}.md`, import.meta.url), 'utf8'), 'js').find(
    ({ code }) => code.includes(word),
  ).code;

const withPageIfAny = (code) => code.replace('useWebMock()', "useWebMock({ dom: 'document' in globalThis })");

/** The samples of the docs, each with its number of tests and the set-ups that it is for. */
export const recipes = [
  { name: 'upload', code: sample('dom', 'uploads a photo'), tests: 1, setUps: /dom/ },
  { name: 'cookies', code: sample('dom', 'clearCookies'), tests: 2, setUps: /dom/ },
  { name: 'retry', code: withPageIfAny(sample('fake-timers', 'advanceUntilSettled')), tests: 1, setUps: /./ },
  { name: 'library', code: sample('fake-timers', 'findByText'), tests: 1, setUps: /^Jest.*dom/ },
];

const repeated = (code) =>
  code.replace(/^test[.(][^]*/m, (tests) => `for (let round = 0; round < ${ROUNDS}; round++) {\n${tests}}`);

const forJest = (code) =>
  code
    .replace(/^import .* from 'vitest';/m, '')
    .replace(/^import (.*) from 'webmocks\/vitest';/m, "const $1 = require('webmocks/jest');")
    .replaceAll('vi.', 'jest.');

/** A test file of each recipe for each runner, by its path. */
export const recipeFiles = Object.fromEntries(
  recipes.flatMap(({ name, code }) => [
    [`suites/${name}.vitest.mjs`, repeated(code)],
    [`suites/${name}.jest.cjs`, forJest(repeated(code))],
  ]),
);
