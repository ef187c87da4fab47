import { builtin } from './load.js';

// Vitest and Jest fake the globals but leave this module alone. `process.uptime` is the one clock they
// do not fake.
const { setTimeout: start, clearTimeout: clear, setImmediate: defer } = builtin('node:timers');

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
export function after(ms: number, callback: () => void): () => void {
  const due = now() + ms;
  const arm = (): NodeJS.Timeout =>
    // Node may fire a timer a little early, and fires one that overflows at once.
    start(
      () => (now() < due ? (timer = arm()) : callback()),
      Math.min(Math.max(due - now(), 0), LONGEST_TIMER),
    );
  let timer = arm();
  return () => clear(timer);
}

/** Resolves in the next turn of the event loop. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => defer(resolve));
}
