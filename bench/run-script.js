import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** Runs a script of `work/` in a fresh process, and gives the JSON that it prints. */
export async function runScript(name, args) {
  const script = fileURLToPath(new URL(`work/${name}.js`, import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--expose-gc',
    ...(name === 'record' ? ['--max-old-space-size=512'] : []),
    script,
    ...args.map(String),
  ]);
  return JSON.parse(stdout);
}
