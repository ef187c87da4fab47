import { newAbortController } from '../../../platform/web-classes.js';

type Convert = (signal: AbortSignal) => AbortSignal;

/** Gives for any signal one of the page's class. */
export function pageSignals(): Convert {
  return converterTo(() => new AbortController());
}

/** Gives for any signal one that a `Request` class takes. Since Node 24, Node's takes no class but a single one. */
export function signalsFor(RequestClass: typeof Request): Convert {
  try {
    new RequestClass('http://localhost/', { signal: new AbortController().signal });
    return pageSignals();
  } catch {
    return converterTo(newAbortController);
  }
}

function converterTo(newController: () => AbortController): Convert {
  const wanted = Reflect.getPrototypeOf(newController().signal);
  // One for each signal, so that a signal that many requests share gets a single listener.
  const followers = new WeakMap<AbortSignal, AbortSignal>();
  return (signal) => {
    if (Reflect.getPrototypeOf(signal) === wanted) return signal;
    const follower = followers.get(signal) ?? follow(signal, newController());
    followers.set(signal, follower);
    return follower;
  };
}

function follow(signal: AbortSignal, controller: AbortController): AbortSignal {
  if (signal.aborted) controller.abort(signal.reason);
  else signal.addEventListener('abort', () => controller.abort(signal.reason));
  return controller.signal;
}
