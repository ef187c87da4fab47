// Installs the oldest release that package.json allows of each dependency into dist/node_modules. The build finds them
// there first, while the tests' own clients stay as they are. The next build removes them.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const read = (file) => JSON.parse(readFileSync(file, 'utf8'));
const oldest = Object.entries(read('package.json').dependencies).map(([name, range]) => [
  name,
  range.replace(/^\^/, ''),
]);

const options = ['--prefix=dist', '--no-save', '--no-audit', '--no-fund', '--prefer-offline'];
execFileSync('npm', ['install', ...options, ...oldest.map((pair) => pair.join('@'))], { stdio: 'inherit' });
for (const [name, version] of oldest)
  assert.equal(read(`dist/node_modules/${name}/package.json`).version, version, name);
