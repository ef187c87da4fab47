import { after } from '../../platform/timers.js';

/** The promise's value, or `undefined` as soon as the signal fires. Leaves no listener behind. */
export function unlessCancelled<T>(promise: T | PromiseLike<T>, signal: AbortSignal): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const cancel = (): void => resolve(undefined);
    if (signal.aborted) cancel();
    else signal.addEventListener('abort', cancel);
    void Promise.resolve(promise)
      .then(resolve, reject)
      .then(() => signal.removeEventListener('abort', cancel));
  });
}

/** Waits for so many real milliseconds, or until the signal fires. */
export function pause(ms: number, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const finish = (): void => {
      clear();
      signal.removeEventListener('abort', finish);
      resolve();
    };
    const clear = after(ms, finish);
    signal.addEventListener('abort', finish);
  });
}
