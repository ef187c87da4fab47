import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { samplesIn } from '../../project/docs/samples-plugin.js';
import { emptyProject, expectImportAndRequire } from './project.js';

const project = emptyProject();
const { folder, attempt, run, install } = project;
const locked = (name) =>
  `${name}@${JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8')).version}`;
const tarball = join(folder, `webmocks-${JSON.parse(readFileSync('package.json', 'utf8')).version}.tgz`);

beforeAll(() => {
  execFileSync('npm', ['pack', '--silent', '--pack-destination', folder]);
  install(tarball);
});

test('it works by import and by require, and brings no test runner', () => {
  expectImportAndRequire(project);
  expect(['vitest', 'jest'].filter((name) => existsSync(join(folder, 'node_modules', name)))).toEqual([]);
});

test('an install has at most 45 packages', () => {
  const { packages } = JSON.parse(readFileSync(join(folder, 'package-lock.json'), 'utf8'));
  expect(Object.keys(packages).filter(Boolean).length).toBeLessThanOrEqual(45);
});

test('publint and attw find nothing', () => {
  expect(run(resolve('node_modules/.bin/publint'), 'run', '--strict', tarball).output).toContain('All good');
  expect(run(resolve('node_modules/.bin/attw'), tarball).output).toContain('No problems found');
});

describe('with the runners installed', () => {
  beforeAll(() => {
    install(
      ...['vitest', 'jest', 'jest-environment-jsdom', 'typescript', '@types/node', 'zod'].map(locked),
      'mock-fs@5',
    );
    cpSync('test/integration/package/consumer', folder, { recursive: true });
  });

  /** The failure messages of each test, by title. Both runners write this format. */
  function results(...command) {
    const { output } = attempt('npx', ...command, '--outputFile=results.json');
    const { testResults } = JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8'));
    expect(
      testResults.map(({ assertionResults }) => assertionResults.length),
      output,
    ).not.toContain(0);
    const tests = testResults.flatMap(({ assertionResults }) => assertionResults);
    return Object.fromEntries(tests.map(({ title, failureMessages }) => [title, failureMessages.join('\n')]));
  }

  /** `file:line:` of the line that is marked with this comment. */
  function lineOf(file, mark) {
    const lines = readFileSync(join(folder, file), 'utf8').split('\n');
    return `${file}:${lines.findIndex((line) => line.endsWith(`// ${mark}`)) + 1}:`;
  }

  function expectNoFalsePass(failures, file) {
    const fails = (cause, mark) =>
      expect.toSatisfy(
        (text) => text.includes(cause) && text.includes(lineOf(file, mark)),
        `${cause} at ${lineOf(file, mark)}`,
      );
    expect(failures).toMatchObject({
      'an expect in a responder': fails('Error in the responder', 'responder'),
      'an expect in a listener': fails("Error in the 'request' listener", 'listener'),
      'a predicate that returns nothing': fails('returned undefined', 'predicate'),
      'no parentheses': fails('wasRequested is not called', 'parentheses'),
      'a wait left pending': fails('still pending', 'wait'),
      'a failed matcher': fails(`declared at ${lineOf(file, 'declared')}`, 'matcher'),
      'its own failure and a teardown failure': expect.stringMatching(/its own[^]*never finished/),
      'the test after all those': '',
    });
  }

  test('it passes under Vitest', () => {
    expect(run('npx', 'vitest', 'run', 'vitest/passing', 'vitest/fake-timers').output).toMatch(
      /Test Files +2 passed/,
    );
  });

  test('under Vitest, each mistake fails its test with its cause and line', () => {
    const failures = results('vitest', 'run', 'vitest/failing', '--reporter=json');
    expectNoFalsePass(failures, 'vitest/failing.test.ts');
    expect(failures['overlap 2']).toMatch(/at the same time.*fixture/);
    expect(failures['the fixture and its test both fail']).toMatch(/its own[^]*never finished/);
  });

  describe.each(['node', 'jsdom'])('under Jest with %s', (environment) => {
    test('it passes, and leaves no handle open', () => {
      const { output } = run(
        'npx',
        'jest',
        `--env=${environment}`,
        '--detectOpenHandles',
        'jest/passing',
        'jest/fake-timers',
      );
      expect(output).toMatch(/Test Suites: 2 passed/);
      expect(output).not.toMatch(/open handle|did not exit/);
    });

    test('each mistake fails its test with its cause and line', () => {
      expectNoFalsePass(
        results('jest', `--env=${environment}`, 'jest/failing', '--json'),
        'jest/failing.test.cjs',
      );
    });
  });

  test.each([
    ['README.md', 'ts', 0, 'orders.test.ts', ['npx', 'vitest', 'run'], /Tests +1 passed/],
    ['docs/runners.md', 'js', 0, 'sample.test.cjs', ['npx', 'jest'], /Tests: +1 passed/],
    [
      'docs/runners.md',
      'js',
      1,
      'sample.cjs',
      [process.execPath, '--test', '--test-reporter=tap'],
      /# pass 1/,
    ],
  ])(
    'the sample of %s in %s, number %i, passes as it is printed',
    (page, language, index, file, command, passed) => {
      writeFileSync(join(folder, file), samplesIn(readFileSync(page, 'utf8'), language)[index].code);
      expect(run(...command, file).output).toMatch(passed);
    },
  );

  test('every feature works under Jest with resetModules and a mocked fs', () => {
    expect(run('npx', 'jest', '--resetModules', 'loading/reset-modules').output).toMatch(/Tests: +2 passed/);
  });

  test.each([
    ['with-node_modules', /^It works/],
    ['empty', /^webmocks cannot load its module.*mock-fs/],
  ])('under mock-fs %s, every feature works or the remedy is named', (files, outcome) => {
    expect(run(process.execPath, 'loading/mock-fs.cjs', files).stdout).toMatch(outcome);
  });

  test.each([
    ['cjs', 'bundle.cjs', ''],
    [
      'esm',
      'bundle.mjs',
      "const require = process.getBuiltinModule('module').createRequire(import.meta.url);",
    ],
  ])('every feature works in a minified bundle in %s', (format, outfile, js) => {
    const options = { bundle: true, minify: true, platform: 'node', absWorkingDir: folder, banner: { js } };
    buildSync({ ...options, entryPoints: ['loading/main.cjs'], format, outfile });
    expect(run(process.execPath, outfile).stdout).toBe('It works.\n');
  });

  const oldestNodes = JSON.parse(readFileSync('package.json', 'utf8')).engines.node.match(/\d+\.\d+/g);
  test.each(oldestNodes)('every feature works on Node %s.0, where a range of engines starts', (version) => {
    const call = 'node --version && node loading/main.cjs';
    const { stdout } = run('npm', 'exec', '--yes', `--package=node@${version}.0`, '--call', call);
    expect(stdout).toBe(`v${version}.0\nIt works.\n`);
  });

  test('it passes under node:test', () => {
    expect(run(process.execPath, '--test', '--test-reporter=tap', 'node-test.mjs').output).toContain(
      '# pass 2',
    );
  });

  test.each(['vitest.mts', 'jest.cts', 'values.mts'])(
    'the types accept right chains and refuse wrong ones, in %s',
    (file) => {
      const options = [
        '--noEmit',
        '--strict',
        '--skipLibCheck',
        '--target',
        'es2022',
        '--module',
        'nodenext',
        '--types',
        'node',
      ];
      expect(run('npx', 'tsc', ...options, `types/${file}`).output).toBe('');
    },
  );

  test("the core's types are sound, and need no @types/node", () => {
    const options = [
      '--noEmit',
      '--strict',
      '--lib',
      'es2022,dom',
      '--module',
      'nodenext',
      '--typeRoots',
      'none',
    ];
    expect(run('npx', 'tsc', ...options, 'node_modules/webmocks/dist/index.d.ts').output).toBe('');
  });
});
