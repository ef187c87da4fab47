import { ignore, isThenable } from '../../platform/kinds.js';
import type { Undo } from '../../platform/undo.js';
import type { Core } from './core.js';

export const DEFAULTS_ARE_SYNCHRONOUS =
  'The option defaults must be synchronous, since it runs inside reset(). Await what it needs beforehand, and ' +
  'declare the stubs without `async`.';

/** Runs the option `defaults`, and takes back what its last run set up, so that runs do not pile up. */
export class Defaults {
  isRunning = false;
  /** Between a runner's tests, the defaults wait for a request that needs them. Each test then runs them once. */
  isDeferred = false;
  #isDue = false;
  #undos: Undo[] = [];
  #afterRun: Undo[] = [];
  readonly #declare: (() => unknown) | undefined;
  readonly #core: () => Core;

  constructor(declare: (() => unknown) | undefined, core: () => Core) {
    this.#declare = declare;
    this.#core = core;
  }

  /** To be called after the start, and whenever the stubs have been cleared. */
  renew(): void {
    if (!this.#declare) return;
    this.#isDue = true;
    if (!this.isDeferred) this.#run(this.#declare);
  }

  /** A request is on its way. Nobody could catch an error here, so it goes to `verify()`. */
  runIfDue(): void {
    if (!this.#isDue || !this.#declare) return;
    try {
      this.#run(this.#declare);
    } catch (error) {
      this.#core().verifier.addError('the option defaults', error, { frames: [] });
    }
  }

  /** Passes on the undo of a listener or a rule, and keeps it for the next run if the defaults made that. */
  track(undo: Undo): Undo {
    if (this.isRunning) this.#undos.push(undo);
    return undo;
  }

  /** A `beforeAll` may call an origin that only the defaults intercept, so a connection makes them run too. */
  runAtFirstConnection(beforeEachConnection: (watcher: () => void) => Undo): void {
    if (this.#isDue) this.#afterRun.push(beforeEachConnection(() => this.runIfDue()));
  }

  refuseWhileRunning(call: string): void {
    if (!this.isRunning) return;
    throw new Error(`${call}() cannot be called inside the option defaults, which it would run again.`);
  }

  #run(declare: () => unknown): void {
    const { stubs, onEnd } = this.#core();
    this.#isDue = false;
    for (const undo of this.#undos.splice(0)) undo();
    stubs.removeDefaults();

    const earlier = new Set(onEnd);
    this.isRunning = true;
    try {
      refusePromise(declare());
    } finally {
      this.isRunning = false;
      for (const callback of this.#afterRun.splice(0)) callback();
      // Such as a recording, which `resetStubRegistry()` alone does not end.
      const begun = [...onEnd].filter((end) => !earlier.has(end));
      this.#undos.push(...begun.map((end) => () => onEnd.delete(end) && end()));
    }
  }
}

function refusePromise(result: unknown): void {
  if (!isThenable(result)) return;
  result.then(ignore, ignore);
  throw new TypeError(DEFAULTS_ARE_SYNCHRONOUS);
}
