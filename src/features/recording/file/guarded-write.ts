import { builtin } from '../../../platform/load.js';
import { replaceFile } from '../../../platform/replace-file.js';
import { wallClock } from '../../../platform/timers.js';
import { isRunning, realPath } from './file-lock.js';

/** No write takes this long, so the number in an older draft's name belongs to another process by now. */
const ABANDONED_MS = 60_000;

/** A text that changes whenever the file is written. Nothing, if there is no such file. */
export function versionOf(file: string): string | undefined {
  const stats = builtin('node:fs').statSync(file, { bigint: true, throwIfNoEntry: false });
  return stats && [stats.ino, stats.size, stats.mtimeNs].join();
}

/**
 * Replaces a file in one step, so that a run that is killed leaves the old one whole. Throws if another process has
 * written the file since it had this version, or is writing it now.
 */
export function writeUnlessChanged(file: string, text: string, version: string | undefined): void {
  const fs = builtin('node:fs');
  const target = realPath(file);
  const draft = `${target}.${process.pid}.tmp`;
  fs.mkdirSync(builtin('node:path').dirname(target), { recursive: true });
  try {
    fs.writeFileSync(draft, text, { flush: true });
    // Each writer looks for others only once its own draft exists, so two cannot both miss each other.
    const isContested = removeAbandonedDrafts(target).some((other) => other !== draft);
    const current = versionOf(target);
    if (isContested || (current !== undefined && current !== version))
      throw new Error(
        'another process wrote it during this run. Give each test a file of its own, or record again',
      );
    replaceFile(draft, target);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Removes the drafts that killed runs have left beside a file. Returns those that are still being written. */
function removeAbandonedDrafts(target: string): string[] {
  const fs = builtin('node:fs');
  const { basename, dirname, join } = builtin('node:path');
  const live: string[] = [];
  for (const name of fs.readdirSync(dirname(target))) {
    const [, of, pid] = /^(.*)\.(\d+)\.tmp$/.exec(name) ?? [];
    if (of !== basename(target)) continue;
    const draft = join(dirname(target), name);
    const written = fs.statSync(draft, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (isRunning(Number(pid)) && written > wallClock() - ABANDONED_MS) live.push(draft);
    else fs.rmSync(draft, { force: true });
  }
  return live;
}
