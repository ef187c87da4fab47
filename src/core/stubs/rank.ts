import type { PathPattern } from '../matching/path-pattern.js';
import { refuseExtra, wrongArgument } from '../../platform/arguments.js';
import type { StubEntry } from './stub-entry.js';

const PATH_ORDER = {
  literal: 0,
  template: 1,
  regexp: 2,
  open: 3,
  any: 4,
};

export function declarePriority(priority: number, extra: readonly unknown[]): number {
  refuseExtra('withPriority', extra);
  if (Number.isFinite(priority)) return priority;
  throw wrongArgument('withPriority: the priority', 'a finite number', priority);
}

/** Negative if `a` answers in preference to `b`. */
export function compareStubs(a: StubEntry, b: StubEntry): number {
  const limited = a.limit !== undefined;
  return (
    a.depth - b.depth ||
    b.priority - a.priority ||
    Number(b.limit !== undefined) - Number(limited) ||
    comparePaths(a.pattern.path, b.pattern.path) ||
    Number(a.pattern.method === '*') - Number(b.pattern.method === '*') ||
    b.pattern.stated.length - a.pattern.stated.length ||
    (limited ? a.serial - b.serial : b.serial - a.serial)
  );
}

function comparePaths(a: PathPattern, b: PathPattern): number {
  // By suffixes too, so that '/docs/:id' does not hide '/docs/:id:publish', all of whose requests it matches.
  return classOf(a) - classOf(b) || literalsIn(b) - literalsIn(a) || suffixesIn(b) - suffixesIn(a);
}

function classOf(path: PathPattern): number {
  if (path.type !== 'free') return PATH_ORDER[path.type];
  if (path.fixed) return PATH_ORDER.literal;
  return path.open ? PATH_ORDER.open : PATH_ORDER.template;
}

function literalsIn(path: PathPattern): number {
  if (path.type === 'free') return path.literals;
  return 'segments' in path ? path.segments.filter((it) => typeof it === 'string').length : 0;
}

function suffixesIn(path: PathPattern): number {
  if (path.type === 'free') return path.suffixes;
  return 'segments' in path ? path.segments.filter((it) => typeof it !== 'string' && it.suffix).length : 0;
}
