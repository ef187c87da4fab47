// Writes a Vitest suite of so many files with ten tests each, and prints the milliseconds that a run takes.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const [subject, files] = process.argv.slice(2);
const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const TESTS = `
  import { afterEach, beforeEach, expect, test } from 'vitest';
  import { start } from '../subjects/${subject}.js';

  let server;
  beforeEach(async () => void (server = await start()));
  afterEach(() => server.stop());

  test.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9])('%i', async () => {
    for (let id = 0; id < 5; id++) await server.stub('/items/' + id, { id });
    expect(await (await fetch(server.baseURL + '/items/3')).json()).toEqual({ id: 3 });
    expect(await server.wasRequested('/items/3')).toBe(true);
  });`;

const folder = mkdtempSync(path('../.suite-'));
try {
  for (let i = 0; i < Number(files); i++) writeFileSync(join(folder, `${i}.test.js`), TESTS);
  // As it would be in node_modules.
  writeFileSync(
    join(folder, 'vitest.config.js'),
    'export default { test: { server: { deps: { external: [/dist/] } } } };',
  );
  const begin = performance.now();
  execFileSync(process.execPath, [path('../../node_modules/vitest/vitest.mjs'), 'run'], { cwd: folder });
  console.log(performance.now() - begin);
} finally {
  rmSync(folder, { recursive: true });
}
