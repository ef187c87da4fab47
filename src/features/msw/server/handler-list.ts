import type { History } from '../../../core/history/history.js';
import type { Site } from '../../../platform/call-site.js';
import { DeclaredHandler } from '../declared-handler.js';
import { declareHandlers } from '../msw-handler.js';

/** The handlers of one `setupServer`. As in msw, each handler itself keeps how far it is used up. */
export class HandlerList {
  #initial: readonly DeclaredHandler[] = [];
  /** In the order in which they are asked. A change makes a new list, so a request can keep the one that it began with. */
  current: readonly DeclaredHandler[] = [];
  readonly #declared = new WeakSet<DeclaredHandler>();
  readonly #history: History;

  constructor(history: History) {
    this.#history = history;
  }

  use(given: readonly unknown[], site: Site): void {
    this.current = [...this.#declare('use', given, site), ...this.current];
  }

  reset(call: string, given: readonly unknown[], site: Site): void {
    if (given.length > 0) this.#initial = this.#declare(call, given, site);
    for (const { handler } of this.current) handler.reset?.();
    this.current = this.#initial;
  }

  /** This server's share of the handlers of all servers. */
  ownOf(handlers: readonly DeclaredHandler[]): DeclaredHandler[] {
    return handlers.filter((declared) => this.#declared.has(declared));
  }

  restore(): void {
    for (const { handler } of this.current) {
      if (handler.restore) handler.restore();
      else handler.isUsed = false;
    }
  }

  #declare(call: string, given: readonly unknown[], site: Site): DeclaredHandler[] {
    const list = declareHandlers(call, given).map(
      (handler) => new DeclaredHandler(handler, this.#history, site),
    );
    for (const declared of list) this.#declared.add(declared);
    return list;
  }
}
