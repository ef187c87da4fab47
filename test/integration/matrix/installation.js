import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const here = import.meta.dirname;
const root = join(here, '../../..');

/** Packs the build that is in `dist`, and gives the tarball's path. */
export function pack(folder) {
  const args = ['pack', '--ignore-scripts', '--silent', '--pack-destination', folder];
  return join(folder, execFileSync('npm', args, { cwd: root, encoding: 'utf8' }).trim().split('\n').at(-1));
}

/** A project beside the runners of one folder, with the packed package, the table and the suites. */
export class Installation {
  #folder;

  /** `runners` is a folder here. Without one, the runners are the repository's own. */
  constructor(runners, tarball, files) {
    this.#folder = join(here, runners ?? '.', '.project');
    this.remove();
    const own = join(this.#folder, 'node_modules/webmocks');
    mkdirSync(own, { recursive: true });
    execFileSync('tar', ['xzf', tarball, '-C', own, '--strip-components=1']);
    // The repository's copies, since a runner brings other versions of some.
    for (const name of Object.keys(JSON.parse(readFileSync(join(own, 'package.json'))).dependencies)) {
      mkdirSync(dirname(join(own, 'node_modules', name)), { recursive: true });
      symlinkSync(join(root, 'node_modules', name), join(own, 'node_modules', name));
    }
    for (const name of ['table', 'suites'])
      cpSync(join(here, name), join(this.#folder, name), { recursive: true });
    this.#write({ 'package.json': '{}', ...files });
  }

  /** Runs files under one runner and environment. Gives how many tests passed, and a line for each failure. */
  run({ runner, environment, polyfill, label, files }) {
    const setupFiles = polyfill ? [join(this.#folder, `suites/${polyfill}.cjs`)] : [];
    const include = files.map((file) => `suites/${file}.${runner}.${runner === 'jest' ? 'cjs' : 'mjs'}`);
    const testTimeout = 20_000;
    const forJest = {
      testEnvironment: environment === 'happy-dom' ? '@happy-dom/jest-environment' : environment,
      testEnvironmentOptions: { url: 'http://localhost:3000' },
      testMatch: include.map((file) => `<rootDir>/${file}`),
      transform: {},
    };
    this.#write({
      'jest.config.json': JSON.stringify({ ...forJest, setupFiles, testTimeout }),
      'vitest.config.mjs': `export default ${JSON.stringify({ test: { environment, include, setupFiles, testTimeout } })}`,
      'report.json': '{}',
    });
    const args =
      runner === 'jest'
        ? ['--runInBand', '--json']
        : ['run', '--maxWorkers=1', '--reporter=json', '--reporter=dot'];
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('VITEST'));
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [this.#program(runner), ...args, '--outputFile=report.json'],
      {
        cwd: this.#folder,
        env: { ...Object.fromEntries(inherited), NO_COLOR: '1', SET_UP: label },
        encoding: 'utf8',
        timeout: 600_000,
      },
    );

    const { numPassedTests = 0, testResults = [] } = JSON.parse(
      readFileSync(join(this.#folder, 'report.json')),
    );
    const failures = testResults
      .flatMap((file) => file.assertionResults)
      .filter((it) => it.status !== 'passed')
      .map(
        (it) =>
          `${it.title}: ${it.failureMessages
            .join()
            .replace(/\n\s+at .*/g, '')
            .replace(/\s+/g, ' ')
            .slice(0, 400)}`,
      );
    if (status !== 0 && failures.length === 0) failures.push(stdout + stderr);
    return { passed: numPassedTests, failures };
  }

  remove() {
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #program(runner) {
    const manifest = createRequire(join(this.#folder, 'package.json')).resolve(`${runner}/package.json`);
    return join(dirname(manifest), runner === 'jest' ? 'bin/jest.js' : 'vitest.mjs');
  }

  #write(files) {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(this.#folder, name), text);
  }
}
