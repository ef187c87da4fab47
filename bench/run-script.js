import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const FLAGS = {
  record: ['--max-old-space-size=512'],
  // Compiled code comes and goes by the megabyte, which would hide what a server leaves behind.
  restarts: ['--no-flush-bytecode', '--no-opt', '--no-maglev', '--no-sparkplug'],
};

const VARIABLES = {
  // glibc reuses freed blocks of up to 32 MiB, and maps larger ones afresh. This has it map all large blocks afresh.
  'limit-in-fresh-memory': { MALLOC_MMAP_THRESHOLD_: '131072' },
};

/** Runs a script of `work/` in a fresh process, and gives the JSON that it prints. */
export async function runScript(name, args) {
  const script = fileURLToPath(new URL(`work/${name}.js`, import.meta.url));
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--expose-gc', ...(FLAGS[name] ?? []), script, ...args.map(String)],
    { env: { ...process.env, ...VARIABLES[name] } },
  );
  return JSON.parse(stdout);
}
