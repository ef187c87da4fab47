import type { RequestRecord } from '../../http/request/request-record.js';
import { viewOf } from '../../http/request/request-view.js';
import type { StubHandle, WebMockRequest } from '../../http/request/web-mock-request.js';

/** The requests in order of arrival: a live, read-only array. */
export interface RequestHistory extends ReadonlyArray<WebMockRequest> {
  /** The oldest request kept, if there is one. */
  readonly first: WebMockRequest | undefined;
  /** The newest request, if there is one. */
  readonly last: WebMockRequest | undefined;
}

/** The calls that an app has made while a test ran, and that no running test owns. Any of them may be this test's. */
export interface UnownedCalls {
  requests(): readonly RequestRecord[];
  /** The lines of a report that list these, and say what to do. */
  describe(requests: readonly RequestRecord[]): string[];
  clear(): void;
}

const MAX_NOTES = 3;
/** Removing the first item of an array moves all the others, so dropped records go once they are this share of the limit. */
const BATCH_SHARE = 0.01;

/** These records, with each batch in the parts that were answered. */
export function answeredParts(records: readonly RequestRecord[]): RequestRecord[] {
  return records.flatMap((record) => record.carried ?? record);
}

export class History {
  /** What reached the port without being a request, for reports to mention. */
  readonly notes = new Set<string>();
  /** How many requests `maxHistory` has pushed out: in all, unmatched, and for each stub. */
  dropped = 0;
  droppedUnmatched = 0;
  readonly droppedByStub = new Map<StubHandle, number>();
  /** Waits that want to hear of each new request. */
  readonly watchers = new Set<(request: RequestRecord) => void>();
  /** Histories that are cleared with this one, once. */
  readonly dependents = new Set<History>();
  /** Under Playwright, with an app. */
  unowned: UnownedCalls | undefined;
  readonly #max: number;
  readonly #records: RequestRecord[] = [];
  #views: WebMockRequest[] | undefined;
  /** How many dropped records are still at the start of those two lists. */
  #stale = 0;
  #exposed: RequestHistory | undefined;

  constructor(max: number) {
    this.#max = max;
  }

  get records(): readonly RequestRecord[] {
    this.#removeStale();
    return this.#records;
  }

  get exposed(): RequestHistory {
    this.#views ??= this.records.map((record) => viewOf(record));
    return (this.#exposed ??= readOnly(this.#views, () => this.#removeStale()));
  }

  /** The records, with each batch in the parts that were answered. */
  get answered(): RequestRecord[] {
    return answeredParts(this.records);
  }

  add(record: RequestRecord): void {
    const kept = this.#records.push(record) - this.#stale;
    record.number = this.dropped + kept;
    this.#views?.push(viewOf(record));
    if (kept > this.#max) this.#dropOldest();
    if (this.watchers.size > 0) for (const watcher of [...this.watchers]) watcher(record);
  }

  note(text: string): void {
    if (this.notes.size < MAX_NOTES) this.notes.add(text);
  }

  answeredBy(stub: StubHandle): RequestRecord[] {
    return this.answered.filter((record) => record.stub === stub);
  }

  clear(): void {
    this.#records.length = this.#stale = 0;
    if (this.#views) this.#views.length = 0;
    this.notes.clear();
    this.unowned?.clear();
    this.dropped = this.droppedUnmatched = 0;
    this.droppedByStub.clear();
    for (const other of this.dependents) other.clear();
    this.dependents.clear();
  }

  #dropOldest(): void {
    const oldest = this.#records[this.#stale++]!;
    if (this.#stale > this.#max * BATCH_SHARE) this.#removeStale();
    this.dropped++;
    for (const { stub, unmatched } of oldest.carried ?? [oldest]) {
      if (unmatched) this.droppedUnmatched++;
      if (stub) this.droppedByStub.set(stub, (this.droppedByStub.get(stub) ?? 0) + 1);
    }
  }

  #removeStale(): void {
    if (this.#stale === 0) return;
    this.#records.splice(0, this.#stale);
    this.#views?.splice(0, this.#stale);
    this.#stale = 0;
  }
}

// Live, because a snapshot taken too early would let `expect(history).toHaveLength(0)` pass wrongly.
function readOnly(views: WebMockRequest[], update: () => void): RequestHistory {
  const current = (): WebMockRequest[] => {
    update();
    return views;
  };
  Object.defineProperties(views, {
    first: { get: () => views[0] },
    last: { get: () => views.at(-1) },
    // `console.log` looks past the traps of a proxy.
    [Symbol.for('nodejs.util.inspect.custom')]: { value: () => [...current()] },
  });
  const refuse = (): never => {
    throw new TypeError('webMock.history is read-only. Copy it with [...history], or call resetHistory().');
  };
  return new Proxy(views, {
    get: (_, key) => Reflect.get(current(), key) as unknown,
    has: (_, key) => Reflect.has(current(), key),
    ownKeys: () => Reflect.ownKeys(current()),
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(current(), key),
    set: refuse,
    deleteProperty: refuse,
    defineProperty: refuse,
    preventExtensions: refuse,
  }) as unknown as RequestHistory;
}
