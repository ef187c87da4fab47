import { builtin } from '../../platform/load.js';
import { wallClock } from '../../platform/timers.js';

// Each test file is a new process, so a suite would parse a large YAML document hundreds of times.

/** The cache's version. Raise it whenever the same text comes to be parsed to another value. */
const VERSION = 1;
const MIN_LENGTH = 100_000;
const KEPT_MS = 14 * 86_400_000;
const CHECKSUM_BYTES = 4;

/** What `parse` makes of this text, from the disk if an earlier process has left it there. No fault of the cache shows. */
export function throughCache(text: string, parse: () => unknown): unknown {
  const folder = text.length < MIN_LENGTH ? undefined : harmlessly(privateFolder);
  if (folder === undefined) return parse();
  const file = builtin('node:path').join(folder, `${VERSION}-${builtin('node:crypto').hash('sha256', text)}`);
  const cached = harmlessly(() => read(file));
  if (cached !== undefined) return cached;
  const value = parse();
  harmlessly(() => write(folder, file, value));
  return value;
}

/** The cache's folder, if this user alone can write there. On Windows the temporary folder is the user's own. */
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
  const content = stored.subarray(CHECKSUM_BYTES);
  if (!checksumOf(content).equals(stored.subarray(0, CHECKSUM_BYTES))) return undefined;
  return content.toString('latin1', 0, 1) === '{'
    ? JSON.parse(content.toString('latin1'))
    : builtin('node:v8').deserialize(content);
}

function write(folder: string, file: string, value: unknown): void {
  const fs = builtin('node:fs');
  for (const name of fs.readdirSync(folder)) {
    const other = builtin('node:path').join(folder, name);
    if (fs.statSync(other).mtimeMs < wallClock() - KEPT_MS) fs.rmSync(other, { force: true });
  }
  const content = harmlessly(() => asJSON(value)) ?? builtin('node:v8').serialize(value);
  const temporary = `${file}.${process.pid}.${Math.random()}`;
  fs.writeFileSync(temporary, Buffer.concat([checksumOf(content), content]), { mode: 0o600 });
  fs.renameSync(temporary, file);
}

/** A value as JSON in ASCII, which is read in half the time of V8's format. Throws for a large integer, and for what aliases share. */
function asJSON(root: unknown): Buffer {
  const seen = new Set<unknown>();
  const text = JSON.stringify(root, (_, value: unknown) => {
    if (seen.has(value) || (typeof value === 'number' && !Number.isFinite(value)))
      throw new TypeError('JSON cannot hold it.');
    if (typeof value === 'object' && value !== null) seen.add(value);
    return value;
  });
  return Buffer.from(
    text.replace(/[^\0-\x7f]/g, (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, '0')}`),
    'latin1',
  );
}

function checksumOf(content: Buffer): Buffer {
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32BE(builtin('node:zlib').crc32(content));
  return checksum;
}

function harmlessly<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}
