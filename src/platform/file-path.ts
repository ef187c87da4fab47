import { wrongArgument } from './arguments.js';
import { unwrapURL } from './kinds.js';
import { builtin } from './load.js';

/** The absolute path for a user's path or `file:` URL. */
export function declareFilePath(what: string, file: unknown): string {
  const text = unwrapURL(file);
  if (typeof text !== 'string' || (text !== file && !text.startsWith('file:'))) {
    throw wrongArgument(what, 'a path or a file: URL', text);
  }
  return text.startsWith('file:')
    ? builtin('node:url').fileURLToPath(text)
    : builtin('node:path').resolve(text);
}

/** Relative to the working directory, if it is inside it. */
export function shortPath(path: string): string {
  const root = process.cwd() + builtin('node:path').sep;
  return path.startsWith(root) ? path.slice(root.length) : path;
}
