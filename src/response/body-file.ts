import { wrongArgument } from '../platform/arguments.js';
import { messageOf, unwrapURL } from '../platform/kinds.js';
import { builtin, load } from '../platform/load.js';
import type { Body } from './response-plan.js';

/** A file up to this size is read when it is declared; a larger one is streamed for each request. */
const SMALL_FILE = 1024 * 1024;

export function declareFile(file: unknown): { body: Body; path: string } {
  const fs = builtin('node:fs');
  const path = resolvePath(file);
  try {
    const stats = fs.statSync(path);
    if (stats.isDirectory()) throw new Error('it is a directory');
    if (stats.size <= SMALL_FILE) return { path, body: { type: 'bytes', bytes: fs.readFileSync(path) } };
    fs.accessSync(path, fs.constants.R_OK);
    return { path, body: { type: 'file', path } };
  } catch (error) {
    const why =
      (error as NodeJS.ErrnoException).code === 'ENOENT'
        ? 'there is no such file. A relative path starts at the working directory, not at the test file'
        : messageOf(error);
    throw new Error(`withBodyFile cannot read ${path}: ${why}.`, { cause: error });
  }
}

/** With no charset, since only the file's author knows it. */
export function typeOfFile(path: string): string {
  return load('mime-types').lookup(builtin('node:path').extname(path)) || 'application/octet-stream';
}

function resolvePath(file: unknown): string {
  const text = unwrapURL(file);
  if (typeof text !== 'string' || (text !== file && !text.startsWith('file:'))) {
    throw wrongArgument('withBodyFile: the file', 'a path or a file: URL', text);
  }
  return text.startsWith('file:')
    ? builtin('node:url').fileURLToPath(text)
    : builtin('node:path').resolve(text);
}
