// Prints the milliseconds that the React example takes to pass on one library.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const [library, environment] = process.argv.slice(2);
const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const begin = performance.now();
execFileSync(
  process.execPath,
  [path('../../node_modules/vitest/vitest.mjs'), 'run', `--project=${library} in ${environment}`, 'app.test'],
  { cwd: path('../../examples/react') },
);
console.log(performance.now() - begin);
