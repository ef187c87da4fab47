import { declareFilePath } from '../../platform/file-path.js';
import { messageOf } from '../../platform/kinds.js';
import { builtin, load } from '../../platform/load.js';
import type { Body } from './response-plan.js';

/** A file up to this size is read when it is declared; a larger one is streamed for each request. */
const SMALL_FILE = 1024 * 1024;

export function declareFile(file: unknown): { body: Body; path: string } {
  const fs = builtin('node:fs');
  const path = declareFilePath('withBodyFile: the file', file);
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

/** The type for an extension. It has no charset, since only the file's author knows it. */
export function typeOfFile(path: string): string {
  return load('mime-types').lookup(builtin('node:path').extname(path)) || 'application/octet-stream';
}
