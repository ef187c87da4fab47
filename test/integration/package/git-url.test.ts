import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'vitest';
import { emptyProject, expectImportAndRequire } from './project.js';

const [repository, project] = [emptyProject(), emptyProject()];

test('the package installs from a git URL, and works by import and by require', () => {
  // A repository of the working tree, so that what is tested need not be committed yet.
  const files = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    encoding: 'utf8',
  });
  for (const file of files.split('\0').filter(existsSync)) cpSync(file, join(repository.folder, file));
  repository.run('git', 'init', '--quiet');
  repository.run('git', 'add', '.');
  repository.run(
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '--quiet',
    '-m',
    'test',
  );

  project.install(`git+${pathToFileURL(repository.folder)}`);
  expectImportAndRequire(project);
});
