import { ignore } from './kinds.js';
import { builtin } from './load.js';
import { nodeGlobal } from './node-global.js';

// node:test and sinon fake the timer modules as well as the globals, perhaps before this file loads. None of
// them reaches the scheduler's prototype, nor `process.uptime`.
const { scheduler } = builtin('node:timers/promises');
const inherited = Object.getPrototypeOf(scheduler) as Partial<typeof scheduler>;
// Bun has these on the scheduler itself.
const { wait = scheduler.wait, yield: pass = scheduler.yield } = inherited;

const LONGEST_TIMER = 2 ** 31 - 1;

/** Real, monotonic milliseconds. */
export function now(): number {
  return process.uptime() * 1000;
}

/** The real time, in milliseconds since 1970, while `Date` is faked too. */
export function wallClock(): number {
  const { performance } = builtin('node:perf_hooks');
  // From the prototype, since fake timers replace the members of the object itself.
  return (
    (Reflect.get(Object.getPrototypeOf(performance) as object, 'timeOrigin', performance) as number) + now()
  );
}

/** Calls back after at least `ms` real milliseconds. Returns a function that cancels. */
export function after(ms: number, callback: () => void, { ref = true } = {}): () => void {
  const due = now() + ms;
  const timer = new nodeGlobal.AbortController();
  const { signal } = timer;
  // Node may fire a timer a little early, and fires one that overflows at once.
  const arm = (): void =>
    void wait.call(scheduler, Math.min(Math.max(due - now(), 0), LONGEST_TIMER), { signal, ref }).then(() => {
      if (!signal.aborted) (now() < due ? arm : callback)();
    }, ignore);
  arm();
  return () => timer.abort();
}

/** Resolves in the next turn of the event loop. */
export function nextTurn(): Promise<void> {
  return pass.call(scheduler);
}

/** A connection takes a turn to be accepted, one to be read, and one more for each listener that hands it on. */
const STILL_TURNS = 4;

/** Lets the event loop turn until `progress` has stopped changing, or until nobody waits for that any more. */
export async function untilStill(progress: () => number, isAwaited: () => boolean): Promise<void> {
  let stillTurns = 0;
  while (stillTurns < STILL_TURNS && isAwaited()) {
    const before = progress();
    await nextTurn();
    stillTurns = progress() === before ? stillTurns + 1 : 0;
  }
}
