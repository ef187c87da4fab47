import { throughCache } from '../../../core/files/parse-cache.js';
import { parseJSONFile, readTextFile } from '../../../core/files/read-document.js';
import { parseYAMLFile } from '../../../core/files/read-yaml.js';
import { shortPath } from '../../../platform/file-path.js';
import { builtin } from '../../../platform/load.js';
import { nodeGlobal, oncePerThread } from '../../../platform/node-global.js';

/** One file of a document, or the object that stands for it. */
export interface SourceFile {
  /** What reports call the file. */
  readonly name: string;
  readonly path: string | undefined;
  readonly root: unknown;
  /** Whether `JSON.parse` made `root`, and so rounded its large integers. */
  readonly rounded: boolean;
  /** False if the file's text shows that it has no remote `$ref`, which saves a search. */
  readonly mayHaveRemoteRef: boolean;
  readonly mayHaveId: boolean;
  /** A text that changes when the file does. */
  readonly stamp: string;
}

export function sourceOfObject(root: object): SourceFile {
  return {
    name: 'the document',
    path: undefined,
    root,
    rounded: false,
    mayHaveRemoteRef: true,
    mayHaveId: true,
    stamp: '',
  };
}

/** Parses a file once a process, unless it changes. Jest would forget a variable of this module's after each file. */
export function readSource(path: string): SourceFile {
  const parsed = oncePerThread('openapi-files', () => new nodeGlobal.Map<string, SourceFile>());
  const stamp = stampOf(path);
  let file = parsed.get(path);
  if (file?.stamp !== stamp) parsed.set(path, (file = parse(path, stamp)));
  return file;
}

export function isCurrent({ path, stamp }: SourceFile): boolean {
  return path === undefined || stampOf(path) === stamp;
}

function stampOf(path: string): string {
  const stats = builtin('node:fs').statSync(path, { throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`;
}

function parse(path: string, stamp: string): SourceFile {
  const text = readTextFile(path);
  const isJSON = /\.json$/i.test(path) || (!/\.ya?ml$/i.test(path) && /^\s*[[{]/.test(text));
  return {
    name: shortPath(path),
    path,
    root: isJSON ? parseJSONFile(path, text) : throughCache(text, () => parseYAMLFile(path, text)),
    rounded: isJSON,
    mayHaveRemoteRef: /\$ref['"]?\s*:\s*(?:[>|]-?\s+)?['"]?(?:[a-z][a-z\d+.-]+:|\/\/)/i.test(text),
    mayHaveId: text.includes('$id') || text.includes('$self'),
    stamp,
  };
}
