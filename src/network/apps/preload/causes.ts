import type { AsyncLocalStorage } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import { builtin } from '../../../platform/load.js';

/** Why code runs for no test: no request led to it, its request had no mark, or it serves several tests. */
export const NO_TEST = ['background', 'unmarked', 'shared'] as const;

/** The id of a test, or one of `NO_TEST`. */
export type Cause = string;

export function isTest(cause: Cause): boolean {
  return !(NO_TEST as readonly string[]).includes(cause);
}

/** Says on whose behalf an app's code is running. */
export class Causes {
  readonly #context: AsyncLocalStorage<Cause> = new (builtin('node:async_hooks').AsyncLocalStorage)();
  readonly #ofRequests = new WeakMap<object, Cause>();
  readonly #ofEvents = new WeakMap<EventEmitter, () => Cause>();
  readonly #interpret: (inContext: Cause | undefined) => Cause;

  /** `interpret` gives the cause from what the async context says, which is nothing outside a request. */
  constructor(interpret: (inContext: Cause | undefined) => Cause) {
    this.#interpret = interpret;
  }

  get current(): Cause {
    return this.#interpret(this.#context.getStore());
  }

  runFor<T>(cause: Cause, code: () => T): T {
    return this.#context.run(cause, code);
  }

  /** Ties a request to the code that is creating it, unless it is tied already. Returns its cause. */
  noteRequest(request: object): Cause {
    const cause = this.#ofRequests.get(request) ?? this.current;
    this.#ofRequests.set(request, cause);
    return cause;
  }

  /** The cause of the code that created a request. A pool may send it later, during another test. */
  whoMade(request: object): Cause {
    return this.#ofRequests.get(request) ?? 'background';
  }

  /** Has an emitter's listeners run for the cause that `causeOfEvent` gives, in place of any that was set before. */
  bindEvents(emitter: EventEmitter, causeOfEvent: () => Cause): void {
    const wasBound = this.hasBoundEvents(emitter);
    this.#ofEvents.set(emitter, causeOfEvent);
    if (wasBound) return;
    const emit = emitter.emit.bind(emitter);
    const value: typeof emit = (...args) => {
      const causeOf = this.#ofEvents.get(emitter) ?? causeOfEvent;
      return this.runFor(causeOf(), () => emit(...args));
    };
    Object.defineProperty(emitter, 'emit', { value, writable: true, configurable: true });
  }

  hasBoundEvents(emitter: EventEmitter): boolean {
    return this.#ofEvents.has(emitter);
  }
}
