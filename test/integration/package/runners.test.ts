import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { samplesIn } from '../../project/docs/samples-plugin.js';
import { emptyProject } from './project.js';

const packed = emptyProject().folder;
beforeAll(() => void execFileSync('npm', ['pack', '--silent', '--pack-destination', packed]));

describe.each([['vitest@3.2'], ['vitest@4'], ['vitest@5', 'node@24'], ['jest@29'], ['jest@30']])(
  'under %s',
  (runner, ...more) => {
    const { folder, attempt, install } = emptyProject();
    const isJest = runner.startsWith('jest');
    beforeAll(() => {
      install(
        join(
          packed,
          readdirSync(packed).find((name) => name.endsWith('.tgz')),
        ),
        runner,
        ...more,
      );
      cpSync('test/integration/package/consumer', folder, { recursive: true });
    });

    function results(...args) {
      const command = isJest
        ? ['jest', '--json', '--testMatch=**/*.test.cjs']
        : ['vitest', 'run', '--reporter=json'];
      attempt('npx', ...command, '--outputFile=results.json', ...args);
      return JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8')).testResults.flatMap(
        (it) => it.assertionResults,
      );
    }

    // Vitest 3.2 has no aroundEach.
    const hookTests = { jest: 5, vitest: runner === 'vitest@3.2' ? 14 : 24 }[runner.split('@')[0]];
    test.each([
      ['glue', 8],
      ['hooks', hookTests],
    ])('each test of the %s ends as its title says', (file, count) => {
      const tests = results(`glue/${file}.test.${isJest ? 'cjs' : 'ts'}`);
      expect(tests).toHaveLength(count);
      for (const { title, status, failureMessages } of tests) {
        const [, cause] = title.split('fails with ');
        expect(status, `${title}\n${failureMessages.join()}`).toBe(cause ? 'failed' : 'passed');
        if (cause) expect(failureMessages.join(), title).toContain(cause);
      }
    });

    test.runIf(isJest).each([['--injectGlobals'], ['--no-injectGlobals']])(
      'an intercept at the top of a file that runs no test ends with that file, with %s',
      (globals) => {
        const tests = results(
          'leftover',
          '--runInBand',
          globals,
          '-t',
          'chosen',
          '--testSequencer=./leftover/by-name.cjs',
        );
        const expected = ['pending', 'passed', 'passed'];
        expect(tests.map(({ status, failureMessages }) => failureMessages[0] ?? status)).toEqual(expected);
      },
    );

    if (isJest) return;
    test('a server from a shared module without isolation names that cause', () => {
      const failures = results('unisolated', '--no-isolate', '--no-file-parallelism').flatMap(
        (it) => it.failureMessages,
      );
      expect(failures).toEqual([expect.stringContaining('isolate: false')]);
    });
  },
);

describe('beside Vitest 2', () => {
  const { folder, attempt, run, install } = emptyProject();

  test('it installs, the core works, and the entry says what it needs', () => {
    install('vitest@2');
    install(
      join(
        packed,
        readdirSync(packed).find((name) => name.endsWith('.tgz')),
      ),
    );
    writeFileSync(join(folder, 'core.test.ts'), samplesIn(readFileSync('README.md', 'utf8'), 'ts')[0].code);
    writeFileSync(join(folder, 'entry.test.ts'), "import 'webmocks/vitest';");
    expect(run('npx', 'vitest', 'run', 'core').output).toMatch(/Tests +1 passed/);
    expect(attempt('npx', 'vitest', 'run', 'entry').output).toContain(
      'needs Vitest 3.2 or later, but this is 2.',
    );
  });
});
