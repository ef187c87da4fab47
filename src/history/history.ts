import type { RequestRecord } from '../request/request-record.js';
import { viewOf } from '../request/request-view.js';
import type { StubHandle, WebMockRequest } from '../request/web-mock-request.js';

/** The requests in order of arrival: a live, read-only array. */
export interface RequestHistory extends ReadonlyArray<WebMockRequest> {
  /** The oldest request kept, if there is one. */
  readonly first: WebMockRequest | undefined;
  /** The newest request, if there is one. */
  readonly last: WebMockRequest | undefined;
}

const MAX_NOTES = 3;

export class History {
  readonly records: RequestRecord[] = [];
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
  readonly #max: number;
  #views: WebMockRequest[] | undefined;
  #exposed: RequestHistory | undefined;

  constructor(max: number) {
    this.#max = max;
  }

  get exposed(): RequestHistory {
    return (this.#exposed ??= readOnly((this.#views = this.records.map((record) => viewOf(record)))));
  }

  /** The records, with each batch in the parts that were answered. */
  get answered(): RequestRecord[] {
    return this.records.flatMap((record) => record.carried ?? record);
  }

  add(record: RequestRecord): void {
    record.number = this.dropped + this.records.push(record);
    this.#views?.push(viewOf(record));
    if (this.records.length > this.#max) this.#dropOldest();
    if (this.watchers.size > 0) for (const watcher of [...this.watchers]) watcher(record);
  }

  note(text: string): void {
    if (this.notes.size < MAX_NOTES) this.notes.add(text);
  }

  answeredBy(stub: StubHandle): RequestRecord[] {
    return this.answered.filter((record) => record.stub === stub);
  }

  clear(): void {
    this.records.length = 0;
    if (this.#views) this.#views.length = 0;
    this.notes.clear();
    this.dropped = this.droppedUnmatched = 0;
    this.droppedByStub.clear();
    for (const other of this.dependents) other.clear();
    this.dependents.clear();
  }

  #dropOldest(): void {
    const oldest = this.records.shift()!;
    this.#views?.shift();
    this.dropped++;
    for (const { stub, unmatched } of oldest.carried ?? [oldest]) {
      if (unmatched) this.droppedUnmatched++;
      if (stub) this.droppedByStub.set(stub, (this.droppedByStub.get(stub) ?? 0) + 1);
    }
  }
}

// Live, because a snapshot taken too early would let `expect(history).toHaveLength(0)` pass wrongly.
function readOnly(views: WebMockRequest[]): RequestHistory {
  Object.defineProperties(views, { first: { get: () => views[0] }, last: { get: () => views.at(-1) } });
  const refuse = (): never => {
    throw new TypeError('webMock.history is read-only. Copy it with [...history], or call resetHistory().');
  };
  const traps = { set: refuse, deleteProperty: refuse, defineProperty: refuse, preventExtensions: refuse };
  return new Proxy(views, traps) as unknown as RequestHistory;
}
