import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { emptyProject } from './project.js';

const packed = emptyProject().folder;
beforeAll(() => void execFileSync('npm', ['pack', '--silent', '--pack-destination', packed]));

describe.each([
  ['typescript@5.9', '@types/node@20'],
  ['typescript@latest', '@types/node@latest'],
])('with %s and %s', (...packages) => {
  const { folder, run, install } = emptyProject();
  beforeAll(() => {
    const tarball = readdirSync(packed).find((name) => name.endsWith('.tgz'));
    install(join(packed, tarball), ...packages);
    cpSync('test/integration/package/consumer/types', folder, { recursive: true });
  });

  test.each([
    ["the DOM library and Node's types", ['--lib', 'esnext,dom,dom.iterable', '--types', 'node']],
    ["Node's types alone", ['--lib', 'esnext', '--types', 'node']],
    ['the DOM library alone', ['--lib', 'es2022,dom', '--typeRoots', 'none']],
  ])('a request fits Response and Headers, under %s', (_name, options) => {
    const common = ['--noEmit', '--strict', '--skipLibCheck', '--target', 'es2022', '--module', 'nodenext'];
    expect(run('npx', 'tsc', ...common, ...options, 'platform.mts').output).toBe('');
  });
});
