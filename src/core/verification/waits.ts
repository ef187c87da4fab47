import { type Callable, CallSite } from '../../platform/call-site.js';
import { ignore, messageOf } from '../../platform/kinds.js';
import { after, now } from '../../platform/timers.js';
import { failure } from './failure.js';
import { catchUp, type Traffic } from './traffic.js';
import type { PendingCheck, Problem, Verifier } from './verifier.js';

/** Knows whether anyone has asked for its outcome. `await` calls `then` on any promise of a subclass. */
class WatchedPromise<T> extends Promise<T> {
  observed = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  override then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.observed = true;
    return super.then(onValue, onError);
  }
}

/** One wait of a test's. If it fails or is still pending with nobody looking, `verify()` says so. */
export class Wait<T> implements PendingCheck {
  readonly promise: WatchedPromise<T>;
  #resolve!: (value: T) => void;
  #reject!: (error: unknown) => void;
  #failure: { error: unknown } | undefined;
  #cleanUps: (() => void)[] | undefined = [];
  #reported = false;
  readonly #describe: () => string;
  readonly site: CallSite;
  readonly #verifier: Verifier;

  constructor(describe: () => string, site: CallSite, verifier: Verifier) {
    this.#describe = describe;
    this.site = site;
    this.#verifier = verifier;
    this.promise = new WatchedPromise<T>((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    // `verify()` reports a failure that nobody awaits, in the right test; Node would end the process.
    void Promise.prototype.then.call(this.promise, undefined, ignore);
    verifier.pendingChecks.add(this);
  }

  get pending(): boolean {
    return this.#cleanUps !== undefined;
  }

  /** Runs when the wait is over, however that comes about. */
  onEnd(cleanUp: () => void): void {
    if (this.#cleanUps) this.#cleanUps.push(cleanUp);
    else cleanUp();
  }

  resolve(value: T): void {
    if (!this.#end()) return;
    this.#verifier.pendingChecks.delete(this);
    this.#resolve(value);
  }

  fail(report: string): void {
    this.reject(failure(report, this.site.frames));
  }

  reject(error: unknown): void {
    if (!this.#end()) return;
    this.#failure = { error };
    this.#reject(error);
  }

  cancel(by: 'reset()' | 'stop()'): void {
    // A handler on the promise may be no more than a silencer, and nothing runs after the stop.
    if (by === 'stop()' && !this.#reported) {
      this.#verifier.pendingChecks.delete(this);
      this.#verifier.add(() => this.#stillPending());
    }
    this.fail(`${by} cancelled ${this.#describe()}, which was still pending.`);
  }

  problem(): Problem | undefined {
    this.#reported = true;
    if (this.pending) return this.#stillPending();
    if (this.promise.observed || !this.#failure) return undefined;
    const message = `Nothing awaited the wait begun at ${this.site.toString()}, and it failed. Put \`await\` before it.\n\n${messageOf(this.#failure.error)}`;
    return { message, frames: this.site.frames, cause: this.#failure };
  }

  #stillPending(): Problem {
    const message = `A wait is still pending: ${this.#describe()}, begun at ${this.site.toString()}. Put \`await\` before it.`;
    return { message, frames: this.site.frames };
  }

  #end(): boolean {
    const cleanUps = this.#cleanUps;
    this.#cleanUps = undefined;
    for (const cleanUp of cleanUps ?? []) cleanUp();
    return cleanUps !== undefined;
  }
}

/** Deep enough to serve as the stack of the wait's failure. */
export function siteOfWait(callee: Callable): CallSite {
  return new CallSite(callee, { depth: 8 });
}

/** The waits in progress on one server. */
export class Waits {
  readonly #pending = new Set<{ cancel(by: 'reset()' | 'stop()'): void }>();
  readonly #verifier: Verifier;

  readonly #traffic: Traffic;

  constructor(verifier: Verifier, traffic: Traffic) {
    this.#verifier = verifier;
    this.#traffic = traffic;
  }

  /** Starts a wait that `onTimeout` must settle. `callee` is the function that the user called, or its site. */
  begin<T>(
    describe: () => string,
    callee: Callable | CallSite,
    ms: number,
    onTimeout: (wait: Wait<T>) => void,
  ): Wait<T> {
    const site = callee instanceof CallSite ? callee : siteOfWait(callee);
    const wait = new Wait<T>(describe, site, this.#verifier);
    this.#pending.add(wait);
    wait.onEnd(() => this.#pending.delete(wait));
    const due = now() + ms;
    const judgeAtDeadline = async (): Promise<void> => {
      await catchUp(this.#traffic, due, () => wait.pending);
      if (wait.pending) onTimeout(wait);
    };
    wait.onEnd(after(ms, () => void judgeAtDeadline().catch((error: unknown) => wait.reject(error))));
    return wait;
  }

  cancelAll(by: 'reset()' | 'stop()'): void {
    for (const wait of this.#pending) wait.cancel(by);
  }
}
