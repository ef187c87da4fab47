import { builtin } from '../platform/load.js';
import { wallClock } from '../platform/timers.js';

// Each test file is a new process, so a suite would parse a large YAML document hundreds of times.

/** Change it whenever the same text comes to be parsed to another value. */
const VERSION = 1;
const MIN_LENGTH = 100_000;
const KEPT_MS = 14 * 86_400_000;
const DIGEST_BYTES = 32;

/** What `parse` makes of this text, from the disk if an earlier process has left it there. No fault of the cache shows. */
export function throughCache(text: string, parse: () => unknown): unknown {
  const folder = text.length < MIN_LENGTH ? undefined : harmlessly(privateFolder);
  if (folder === undefined) return parse();
  const file = builtin('node:path').join(folder, `${VERSION}-${digestOf(text).toString('hex')}`);
  const cached = harmlessly(() => read(file));
  if (cached !== undefined) return cached;
  const value = parse();
  harmlessly(() => write(folder, file, value));
  return value;
}

/** Nothing, unless this user alone can write there. On Windows the temporary folder is the user's own. */
function privateFolder(): string | undefined {
  const fs = builtin('node:fs');
  const user = process.getuid?.();
  const folder = builtin('node:path').join(builtin('node:os').tmpdir(), `webmocks-cache-${user ?? 'user'}`);
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  const stats = fs.lstatSync(folder);
  const isPrivate = user === undefined || (stats.uid === user && (stats.mode & 0o077) === 0);
  return stats.isDirectory() && isPrivate ? folder : undefined;
}

function read(file: string): unknown {
  const stored = builtin('node:fs').readFileSync(file);
  const content = stored.subarray(DIGEST_BYTES);
  return digestOf(content).equals(stored.subarray(0, DIGEST_BYTES))
    ? builtin('node:v8').deserialize(content)
    : undefined;
}

function write(folder: string, file: string, value: unknown): void {
  const fs = builtin('node:fs');
  for (const name of fs.readdirSync(folder)) {
    const other = builtin('node:path').join(folder, name);
    if (fs.statSync(other).mtimeMs < wallClock() - KEPT_MS) fs.rmSync(other, { force: true });
  }
  // Unlike JSON, this keeps large integers, and what YAML's aliases share.
  const content = builtin('node:v8').serialize(value);
  const temporary = `${file}.${process.pid}.${Math.random()}`;
  fs.writeFileSync(temporary, Buffer.concat([digestOf(content), content]), { mode: 0o600 });
  fs.renameSync(temporary, file);
}

function digestOf(content: string | Buffer): Buffer {
  return builtin('node:crypto').createHash('sha256').update(content).digest();
}

function harmlessly<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}
