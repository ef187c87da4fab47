import { shortPath } from '../../platform/file-path.js';
import { messageOf } from '../../platform/kinds.js';
import { builtin, load } from '../../platform/load.js';
import { contentOf, readDocumentText } from '../../http/request/text-body.js';

export const MAX_FILE_BYTES = 256 * 1024 * 1024;

export function readFileBytes(path: string): Buffer {
  return read(path, () => builtin('node:fs').readFileSync(path));
}

function read<T>(path: string, readWhole: () => T): T {
  const fs = builtin('node:fs');
  try {
    const stats = fs.statSync(path);
    if (!stats.isFile()) throw new Error('it is no file');
    if (stats.size > MAX_FILE_BYTES) throw new Error('it is larger than 256 MiB');
    return readWhole();
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const why = missing
      ? 'there is no such file. A relative path starts at the working directory'
      : messageOf(error);
    throw new Error(`${shortPath(path)} cannot be read: ${why}.`, { cause: error });
  }
}

/** The text of a file that a user has named, decoded as a body is. */
export function readTextFile(path: string): string {
  // Plain UTF-8 is read with no buffer between, which for a large file saves a full garbage collection.
  const plain = read(path, () => builtin('node:fs').readFileSync(path, 'utf8'));
  if (/^[^\0\ufeff<]{4}/.test(plain) && !plain.includes('\ufffd')) return plain;
  const text = readDocumentText(contentOf(readFileBytes(path), undefined), /^/, /^/);
  if (text.cause === undefined) return text.value;
  throw new Error(
    `${shortPath(path)} cannot be read: ${text.cause.replace('the body', 'it')}. Save it as UTF-8.`,
  );
}

/** `JSON.parse`, with an error that names the file, line and column. */
export function parseJSONFile(path: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const [, why, position] = /^(.*?)(?: in JSON)? at position (\d+)/s.exec(withPosition(text, error)) ?? [];
    const at = Math.min(Number(position ?? text.length), text.length);
    const before = text.slice(0, at);
    const place = `${before.split('\n').length}:${at - before.lastIndexOf('\n')}`;
    const cutShort = at >= text.trimEnd().length ? '; it is empty or cut short' : '';
    throw new Error(
      `${shortPath(path)}:${place}: this is not valid JSON (${why ?? messageOf(error)})${cutShort}.`,
      { cause: error },
    );
  }
}

/** Node gives no position for some errors. */
function withPosition(text: string, error: unknown): string {
  if (messageOf(error).includes(' at position ')) return messageOf(error);
  const { parse } = load('lossless-json');
  try {
    parse(text, null, { onDuplicateKey: () => undefined });
  } catch (other) {
    return messageOf(other);
  }
  return messageOf(error);
}
