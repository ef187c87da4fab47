import { ignore } from '../platform/kinds.js';

/** Whether a server is started, and the order of its starts and stops, each of which waits for the one before. */
export class LifeCycle {
  #phase: 'new' | 'started' | 'stopped' = 'new';
  /** The start or stop in progress, or the last one. It never rejects. */
  #transition: Promise<void> | undefined;

  get isStarted(): boolean {
    return this.#phase === 'started';
  }

  get isStopped(): boolean {
    return this.#phase === 'stopped';
  }

  /** Resolves when the start or stop in progress is over. */
  get settled(): Promise<void> | undefined {
    return this.#transition;
  }

  start(listen: () => Promise<void>): Promise<void> {
    if (this.isStarted) throw new Error('This WebMock is already started. Stop it before starting it again.');
    this.#phase = 'started';
    const starting = this.#transition ? this.#transition.then(listen) : listen();
    this.#transition = starting.catch(() => {
      if (this.isStarted) this.#phase = 'new';
    });
    return starting;
  }

  stop(close: () => Promise<void>): Promise<void> {
    this.#phase = 'stopped';
    const stopping = (this.#transition ?? Promise.resolve()).then(close);
    this.#transition = stopping.catch(ignore);
    return stopping;
  }

  requireNotStopped(call: string): void {
    if (this.isStopped) throw new Error(`This WebMock is stopped. Start it again before ${call}().`);
  }
}

/** What a server has only once it has been started. */
export function whenStarted<T>(name: string, value: T | undefined): T {
  if (value !== undefined) return value;
  throw new Error(
    `${name} is not available before the server has started. Call \`await webMock.start()\` first.`,
  );
}
