import type { Stats } from 'node:fs';
import { readTextFile } from '../../../core/files/read-document.js';
import { builtin, rethrowLoadFailure } from '../../../platform/load.js';
import { Place } from './place.js';
import { uriOf } from './resources.js';
import { readSource, type SourceFile } from './source-file.js';

/**
 * The local file that a document with a `$self` means by a URI. It lies where the URI does as seen from that `$self`,
 * or it is in that folder or the document's own, and has the URI as its `$self`.
 */
export function fileForURI(uri: string, from: SourceFile): string | undefined {
  const top = new Place(from.root, from);
  if (from.path === undefined || top.text('$self') === undefined) return undefined;
  const { dirname } = builtin('node:path');
  const mirrored = mirroredPath(uri, uriOf(top), from.path);
  if (mirrored !== undefined && statOf(mirrored)?.isFile()) return mirrored;
  const folders = new Set([dirname(mirrored ?? from.path), dirname(from.path)]);
  return [...folders].flatMap(documentsIn).find((path) => selfOf(path) === uri);
}

function mirroredPath(uri: string, self: string, ownPath: string): string | undefined {
  const { dirname, join, posix } = builtin('node:path');
  const { URL } = builtin('node:url');
  const target = new URL(uri);
  const own = new URL(self);
  if (target.protocol !== own.protocol || target.host !== own.host || !own.pathname.startsWith('/'))
    return undefined;
  const steps = posix.relative(own.pathname.replace(/[^/]*$/, ''), target.pathname);
  return join(dirname(ownPath), builtin('node:querystring').unescape(steps));
}

function documentsIn(folder: string): string[] {
  const names = statOf(folder)?.isDirectory() ? builtin('node:fs').readdirSync(folder) : [];
  return names
    .filter((name) => /\.(?:json|ya?ml)$/i.test(name))
    .map((name) => builtin('node:path').join(folder, name));
}

function statOf(path: string): Stats | undefined {
  return builtin('node:fs').statSync(path, { throwIfNoEntry: false });
}

/** The URI that a file gives itself by `$self`, if any. A broken file is passed over, since it may be no part of the document. */
function selfOf(path: string): string | undefined {
  try {
    if (!readTextFile(path).includes('$self')) return undefined;
    const file = readSource(path);
    return uriOf(new Place(file.root, file));
  } catch (error) {
    rethrowLoadFailure(error);
    return undefined;
  }
}
