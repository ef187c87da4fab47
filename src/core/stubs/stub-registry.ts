import type { RequestPattern } from '../matching/request-pattern.js';
import type { Site } from '../../platform/call-site.js';
import type { StubFacts } from '../reporting/server-state.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { StubHandle } from '../../http/request/web-mock-request.js';
import type { Answerer } from './answerer.js';
import { DEPTH } from './depth.js';
import { compareStubs } from './rank.js';
import { type Step, StubEntry } from './stub-entry.js';
import { StubIndex } from './stub-index.js';

/** The stub that answers and the step it has come to, or the stub whose pattern threw. */
export type Selection =
  { entry: StubEntry; step: Step } | { entry: StubEntry; step?: undefined; error: unknown };

/** Many fallback stubs, of which a test needs few. Each is declared when a request could match it, or when all are listed. */
export interface LazyStubs {
  readonly count: number;
  readonly site: Site;
  readonly depth: number;
  /** The indexes of those that could match. */
  indexesFor(request: RequestRecord): Iterable<number>;
  patternAt(index: number): RequestPattern;
  prepare(entry: StubEntry, index: number): void;
}

interface Promised {
  readonly stubs: LazyStubs;
  readonly firstSerial: number;
  readonly isDefault: boolean;
  readonly declared: Set<number>;
}

export class StubRegistry {
  /** Those that have been declared so far. */
  readonly entries = new Set<StubEntry>();
  /** By their depth. */
  readonly answerers = new Map<number, Answerer>();
  /** Holds only the stubs that have uses left. */
  #index = new StubIndex();
  #serial = 0;
  #promised: readonly Promised[] = [];
  readonly #byHandle = new WeakMap<StubHandle, StubEntry>();
  readonly #handleFor: (entry: StubEntry) => StubHandle;
  readonly isDeclaringDefaults: () => boolean;

  /** `handleFor` makes what users see of a stub. `isDeclaringDefaults` says that a new stub is a default. */
  constructor(handleFor: (entry: StubEntry) => StubHandle, isDeclaringDefaults: () => boolean) {
    this.#handleFor = handleFor;
    this.isDeclaringDefaults = isDeclaringDefaults;
  }

  add(pattern: RequestPattern, site: Site): StubEntry {
    return this.#enter(new StubEntry(pattern, site, this.#serial++), this.isDeclaringDefaults());
  }

  addLazily(stubs: LazyStubs): void {
    const promised = {
      stubs,
      firstSerial: this.#serial,
      isDefault: this.isDeclaringDefaults(),
      declared: new Set<number>(),
    };
    this.#promised = [...this.#promised, promised];
    this.#serial += stubs.count;
  }

  /** Every stub, in the order of declaration. */
  list(): StubEntry[] {
    for (const promised of this.#promised)
      for (let i = 0; i < promised.stubs.count; i++) this.#keepPromise(promised, i);
    return [...this.entries].sort((a, b) => a.serial - b.serial);
  }

  #keepPromise({ stubs, firstSerial, isDefault, declared }: Promised, index: number): void {
    if (declared.has(index)) return;
    declared.add(index);
    const entry = this.#enter(
      new StubEntry(stubs.patternAt(index), stubs.site, firstSerial + index),
      isDefault,
    );
    this.update(entry, () => Object.assign(entry, { depth: stubs.depth, optional: true }));
    stubs.prepare(entry, index);
  }

  #enter(entry: StubEntry, isDefault: boolean): StubEntry {
    const { pattern } = entry;
    if (isDefault) entry.becomeDefault();
    entry.handle = this.#handleFor(entry);
    this.#byHandle.set(entry.handle, entry);
    this.entries.add(entry);
    this.#index.bucketFor(pattern.path).add(entry);
    return entry;
  }

  /** All that reports can speak of. Without `whole`, it may leave out optional stubs that were never used. */
  *facts(whole = true): Generator<StubFacts> {
    for (const answerer of this.answerers.values()) yield* answerer.facts();
    yield* whole ? this.list() : this.entries;
  }

  /** The depth of the first answerer beneath a layer, or else `Infinity`. */
  answererBeneath(depth: number): number {
    if (this.answerers.size === 0) return Infinity;
    return Math.min(...[...this.answerers.keys()].filter((other) => other > depth));
  }

  /** The stub that answers a request, once that is known. */
  answering({ stub }: RequestRecord): StubEntry | undefined {
    return stub && this.#byHandle.get(stub);
  }

  /** An optional stub, `depth` levels beneath those that the user has declared. */
  addFallback(pattern: RequestPattern, site: Site, depth: number, steps: readonly Step[]): StubEntry {
    const entry = this.add(pattern, site);
    this.update(entry, () => {
      Object.assign(entry, { depth, optional: true });
      for (const step of steps) entry.steps.push(step);
    });
    return entry;
  }

  /** Every change that can move a stub in the ranking, or give it uses, goes through here. */
  update(entry: StubEntry, change: () => void): void {
    const wasUsedUp = entry.usedUp;
    change();
    entry.recount();
    if (!this.entries.has(entry)) return;
    const bucket = this.#index.bucketFor(entry.pattern.path);
    if (entry.usedUp) bucket.delete(entry);
    else if (wasUsedUp) bucket.add(entry);
    else bucket.rankChanged();
  }

  remove(entry: StubEntry): void {
    if (this.entries.delete(entry)) this.#index.bucketFor(entry.pattern.path).delete(entry);
  }

  removeDefaults(): void {
    this.answerers.delete(DEPTH.defaultAnswerer);
    this.#promised = this.#promised.filter(({ isDefault }) => !isDefault);
    for (const entry of this.entries) if (entry.isDefault) this.remove(entry);
  }

  clear(): void {
    this.entries.clear();
    this.#promised = [];
    this.answerers.clear();
    this.#index = new StubIndex();
  }

  /**
   * Tries stubs in rank order and claims a use of the first that matches, so that no lesser stub's predicate
   * runs. Sets the request's `params`. Only the layers from `top` to `bottom` are tried.
   */
  select(request: RequestRecord, top: number, bottom: number): Selection | undefined {
    for (const promised of this.#promised)
      for (const index of promised.stubs.indexesFor(request)) this.#keepPromise(promised, index);
    const lists = this.#index.candidates(request.canonicalPath);
    const cursors = lists.map(() => 0);
    for (let entry; (entry = takeBest(lists, cursors));) {
      if (entry.depth < top) continue;
      if (entry.depth > bottom) break;
      try {
        const params = entry.pattern.match(request);
        if (!params) continue;
        request.params = params;
      } catch (error) {
        return { entry, error };
      }
      const step = entry.claim();
      if (entry.usedUp) this.#index.bucketFor(entry.pattern.path).delete(entry);
      return { entry, step };
    }
    return undefined;
  }
}

function takeBest(lists: (readonly StubEntry[])[], cursors: number[]): StubEntry | undefined {
  let best: StubEntry | undefined;
  let from = 0;
  for (let i = 0; i < lists.length; i++) {
    const entry = lists[i]![cursors[i]!];
    if (entry && (!best || compareStubs(entry, best) < 0)) {
      best = entry;
      from = i;
    }
  }
  if (best) cursors[from]!++;
  return best;
}
