import type { PathPattern } from '../matching/path-pattern.js';
import { compareStubs } from './rank.js';
import type { StubEntry } from './stub-entry.js';

/** The stubs under one key of the index. They are put in rank order when a request needs them. */
export class Bucket {
  #entries: StubEntry[] = [];
  #sorted = true;

  add(entry: StubEntry): void {
    this.#entries.push(entry);
    this.#sorted = false;
  }

  /** Makes a new list, so that a selection in progress keeps its own. */
  delete(entry: StubEntry): void {
    const at = this.#entries.indexOf(entry);
    if (at >= 0) this.#entries = this.#entries.toSpliced(at, 1);
  }

  rankChanged(): void {
    this.#sorted = false;
  }

  ranked(): readonly StubEntry[] {
    if (!this.#sorted) this.#entries.sort(compareStubs);
    this.#sorted = true;
    return this.#entries;
  }
}

interface SegmentNode {
  literal?: Map<string, SegmentNode>;
  parameter?: SegmentNode;
  /** Templates that end here, and those that go on freely after here. */
  template?: Bucket;
  open?: Bucket;
}

/** Finds the few stubs that a path could match: literal ones by lookup, templates by a tree of segments. */
export class StubIndex {
  readonly #literals = new Map<string, Bucket>();
  #templates: SegmentNode | undefined;
  #others: Bucket | undefined;

  bucketFor(path: PathPattern): Bucket {
    if (path.type === 'literal') return getOrAdd(this.#literals, path.canonical, () => new Bucket());
    if (path.type === 'any' || path.type === 'regexp') return (this.#others ??= new Bucket());
    let node = (this.#templates ??= {});
    for (const segment of path.type === 'free' ? path.prefix : path.segments) {
      node =
        typeof segment === 'string'
          ? getOrAdd((node.literal ??= new Map<string, SegmentNode>()), segment, () => ({}))
          : (node.parameter ??= {});
    }
    return (node[path.type === 'template' ? 'template' : 'open'] ??= new Bucket());
  }

  /** Lists, each in rank order, that together hold every stub whose path could match. */
  candidates(canonicalPath: string): (readonly StubEntry[])[] {
    const literal = this.#literals.get(canonicalPath);
    const lists = literal ? [literal.ranked()] : [];
    if (this.#templates) collect(this.#templates, canonicalPath.split('/'), 0, lists);
    if (this.#others) lists.push(this.#others.ranked());
    return lists;
  }
}

function collect(
  node: SegmentNode,
  segments: string[],
  depth: number,
  lists: (readonly StubEntry[])[],
): void {
  if (depth === segments.length) {
    if (node.template) lists.push(node.template.ranked());
    return;
  }
  if (node.open) lists.push(node.open.ranked());
  const literal = node.literal?.get(segments[depth]!);
  if (literal) collect(literal, segments, depth + 1, lists);
  if (node.parameter) collect(node.parameter, segments, depth + 1, lists);
}

function getOrAdd<T>(map: Map<string, T>, key: string, make: () => T): T {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}
