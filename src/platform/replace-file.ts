import { builtin } from './load.js';

const ATTEMPTS = 100;
const PAUSE_MS = 20;
const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];

/** Renames `source` over `target`. Windows refuses that while a reader or a virus scanner has either open, so it waits. */
export function replaceFile(source: string, target: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      builtin('node:fs').renameSync(source, target);
      return;
    } catch (error) {
      const isInUse =
        process.platform === 'win32' && IN_USE.includes((error as NodeJS.ErrnoException).code ?? '');
      if (!isInUse || attempt === ATTEMPTS) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
  }
}
