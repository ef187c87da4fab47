import { chmodSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { runNode } from '../../support/child.js';
import { temporaryPath } from '../../support/files.js';

test('a large YAML file is kept by its content in a private cache, and a fault of that cache is harmless', async () => {
  const file = temporaryPath('api.yaml');
  const cache = join(dirname(file), `webmocks-cache-${process.getuid()}`);
  const write = (name) =>
    writeFileSync(file, `openapi: 3.0.0\npaths: { /${name}: { get: {} } }\n# ${'-'.repeat(100_000)}`);
  const open = () =>
    runNode(
      `const webMock = new (await import('webmocks')).WebMock();
      webMock.useOpenAPI(${JSON.stringify(file)}).stubAll();
      const { cache } = (await import('node:module')).createRequire('/');
      console.log(String(webMock.stubRegistry).slice(4, 6), Object.keys(cache).some((it) => it.includes('js-yaml')) ? 'parsed' : 'cached');`,
      { env: { TMPDIR: dirname(file) } },
    );
  write('a');
  const outcomes = [await open(), await open()];
  writeFileSync(join(cache, readdirSync(cache)[0]), 'damaged');
  outcomes.push(await open(), await open());
  chmodSync(cache, 0o777);
  outcomes.push(await open());
  chmodSync(cache, 0o700);
  write('b');
  expect([...outcomes, await open()]).toEqual([
    '/a parsed',
    '/a cached',
    '/a parsed',
    '/a cached',
    '/a parsed',
    '/b parsed',
  ]);
});
