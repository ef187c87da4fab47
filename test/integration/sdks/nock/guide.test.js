import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { cases } from './cases/index.js';

// nock 15 needs Node 22, and CI runs this file on a newer Node too.
const libraries = ['webmocks', 'nock', ...(parseInt(process.versions.node) >= 22 ? ['nock15'] : [])];

test("each row of the guide's tables has a case, and each case a row", () => {
  const tables = readFileSync('docs/migrating-nock.md', 'utf8').match(/(?:^\|.*\n)+/gm);
  const rows = tables.flatMap((table) => table.trim().split('\n').slice(2));
  const firstCells = rows.map((row) => row.split(' | ')[0].slice(1).trim());
  expect([...new Set(cases.map(({ row }) => row))].sort()).toEqual(firstCells.sort());
});

describe.each(libraries)('in %s', (library) => {
  let seen;
  beforeAll(async () => {
    const { stdout } = await promisify(execFile)(process.execPath, [
      'test/integration/sdks/nock/run-cases.js',
      library,
    ]);
    seen = JSON.parse(stdout);
  }, 60_000);

  for (const [i, { row, only, gives, except = {} }] of cases.entries()) {
    if (only && !only.includes(library)) continue;
    test(row, () => expect(seen[i]).toEqual(except[library] ?? gives));
  }
});
