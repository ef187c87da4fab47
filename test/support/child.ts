import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a module in a new process, where `webmocks` is the built package. Rejects unless it exits by itself. */
export async function runNode(code, { flags = [], env = {}, timeout = 25_000 } = {}) {
  const args = [...flags, '--input-type=module', '--eval', code];
  const { stdout } = await promisify(execFile)(process.execPath, args, {
    cwd: root,
    timeout,
    env: { ...process.env, ...env },
  });
  return stdout.trim();
}
