import { shortPath } from '../../../platform/file-path.js';
import { builtin } from '../../../platform/load.js';

/** Claims the right to write a file, among the processes that share a temporary folder. Returns a function that gives it up. */
export function lockFile(file: string): () => void {
  const fs = builtin('node:fs');
  const path = builtin('node:path');
  // Not beside the file, where a killed run would leave it to be committed.
  const name = builtin('node:crypto').createHash('sha256').update(realPath(file)).digest('hex').slice(0, 32);
  const lock = path.join(builtin('node:os').tmpdir(), `webmocks-${name}.lock`);
  const own = `${lock}.${process.pid}.${Math.random()}`;
  // A link appears with its content, where a new file would be empty for a moment.
  fs.writeFileSync(own, String(process.pid));
  try {
    for (;;) {
      try {
        fs.linkSync(own, lock);
        return () => fs.rmSync(lock, { force: true });
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      }
      const holder = holderOf(lock);
      if (holder !== undefined) {
        throw new Error(
          `${shortPath(file)} is being recorded by another server, in process ${holder}. Give each test a file of its own, ` +
            `and stop or reset a server before the next one records. If none is running, delete ${lock}.`,
        );
      }
      fs.rmSync(lock, { force: true });
    }
  } finally {
    fs.rmSync(own);
  }
}

/** Also of a file that does not exist yet. */
export function realPath(file: string): string {
  const fs = builtin('node:fs');
  const path = builtin('node:path');
  if (fs.existsSync(file)) return fs.realpathSync(file);
  const folder = path.dirname(file);
  // The root of a drive that is missing is its own folder.
  return folder === file ? file : path.join(realPath(folder), path.basename(file));
}

export function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** The process that holds a lock, if it is still alive. */
function holderOf(lock: string): number | undefined {
  try {
    const pid = Number(builtin('node:fs').readFileSync(lock, 'utf8'));
    return isRunning(pid) ? pid : undefined;
  } catch {
    // Its holder has just given it up.
    return undefined;
  }
}
