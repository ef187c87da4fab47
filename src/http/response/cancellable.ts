import { after } from '../../platform/timers.js';

/** Where a promise's outcome goes. It is emptied once that is no longer wanted. */
interface Recipient<T> {
  resolve?: (value: T) => void;
  reject?: (error: unknown) => void;
}

/** The promise's value, or `undefined` as soon as the signal fires. Leaves no listener behind. */
export function unlessCancelled<T>(promise: T | PromiseLike<T>, signal: AbortSignal): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const recipient: Recipient<T> = {
      resolve(value) {
        release();
        resolve(value);
      },
      reject(error) {
        release();
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors
        reject(error);
      },
    };
    function release(): void {
      recipient.resolve = recipient.reject = undefined;
      signal.removeEventListener('abort', cancel);
    }
    function cancel(): void {
      release();
      resolve(undefined);
    }
    forward(promise, recipient);
    if (signal.aborted) cancel();
    else signal.addEventListener('abort', cancel);
  });
}

/** A function of its own, so that a promise which never settles holds on to the empty recipient and nothing else. */
function forward<T>(promise: T | PromiseLike<T>, recipient: Recipient<T>): void {
  Promise.resolve(promise).then(
    (value) => recipient.resolve?.(value),
    (error) => recipient.reject?.(error),
  );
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
