import { newAbortController } from '../../../platform/web-classes.js';
import { overrideMembers } from '../window.js';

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

/** happy-dom looks at a signal when it is called, but listens only some promises later, and so misses an abort in between. */
export function tellingLateListeners(signal: AbortSignal): AbortSignal {
  const follower = follow(signal, new AbortController());
  const listen = follower.addEventListener.bind(follower);
  return overrideMembers(follower, {
    addEventListener(type: string, listener: (event: { target: unknown }) => void): void {
      if (follower.aborted) void Promise.resolve({ target: follower }).then(listener);
      else listen(type, listener);
    },
  });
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
