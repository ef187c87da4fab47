import type { PathPattern } from '../matching/path-pattern.js';
import type { StubEntry } from './stub-entry.js';

const PATH_ORDER: Record<PathPattern['type'], number> = {
  literal: 0,
  template: 1,
  regexp: 2,
  open: 3,
  any: 4,
};

/** Negative if `a` answers in preference to `b`. */
export function compareStubs(a: StubEntry, b: StubEntry): number {
  const limited = a.limit !== undefined;
  return (
    b.priority - a.priority ||
    Number(b.limit !== undefined) - Number(limited) ||
    comparePaths(a.pattern.path, b.pattern.path) ||
    Number(a.pattern.method === '*') - Number(b.pattern.method === '*') ||
    b.pattern.stated.length - a.pattern.stated.length ||
    (limited ? a.serial - b.serial : b.serial - a.serial)
  );
}

function comparePaths(a: PathPattern, b: PathPattern): number {
  if (a.type !== b.type || !('segments' in a && 'segments' in b))
    return PATH_ORDER[a.type] - PATH_ORDER[b.type];
  const literals = ({ segments }: typeof a): number => segments.filter((it) => typeof it === 'string').length;
  // So that '/docs/:id' does not hide '/docs/:id:publish', all of whose requests it matches too.
  const suffixes = ({ segments }: typeof a): number =>
    segments.filter((it) => typeof it !== 'string' && it.suffix).length;
  return literals(b) - literals(a) || suffixes(b) - suffixes(a);
}
