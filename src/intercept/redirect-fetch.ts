import { isIterable } from '../platform/kinds.js';
import { nodeGlobal } from '../platform/node-global.js';
import { originOf, replaceMethod, switchboard } from './switchboard.js';

type Dispatch = (
  this: object,
  options: { origin?: unknown; headers?: object | null },
  handler: unknown,
) => boolean;

/** Where each generation of undici keeps the dispatcher that `fetch` uses. */
const DISPATCHERS = [Symbol.for('undici.globalDispatcher.1'), Symbol.for('undici.globalDispatcher.2')];

/**
 * Redirects beneath `fetch`, in its dispatcher. That also catches redirects, and a `fetch` that a module saved
 * before the test began, and leaves `response.url` as it should be.
 */
export function redirectFetch(): void {
  // Node loads undici, which makes its dispatcher, when this is first read.
  void nodeGlobal.Response;
  redirectDispatchers();
  if (typeof globalThis.fetch !== 'function') return;
  replaceMethod<typeof fetch>(
    globalThis,
    'fetch',
    (original) =>
      // The code under test may have set a dispatcher of its own since.
      new Proxy(original, {
        apply(target, self, args: Parameters<typeof fetch>) {
          if (switchboard().doors.size > 0) redirectDispatchers();
          return Reflect.apply(target, self, args);
        },
      }),
  );
}

function redirectDispatchers(): void {
  for (const scope of [nodeGlobal, globalThis]) {
    for (const key of DISPATCHERS) {
      const dispatcher = Reflect.get(scope, key) as object | undefined;
      if (dispatcher) replaceMethod(dispatcher, 'dispatch', redirecting);
    }
  }
}

function redirecting(original: Dispatch): Dispatch {
  return function (options, handler) {
    const origin = originOf(options.origin);
    const door = switchboard().doors.get(origin);
    if (!door) return original.call(this, options, handler);
    const headers = withHost(options.headers ?? {}, new URL(origin).host);
    door.whenOpen((port) =>
      original.call(this, { ...options, origin: `http://127.0.0.1:${port}`, headers }, handler),
    );
    return true;
  };
}

/** undici takes headers as an object, as pairs, or as names and values in turn. */
function withHost(headers: object, host: string): unknown[] {
  const items = isIterable(headers) ? [...headers] : Object.entries(headers);
  const lines: unknown[] = Array.isArray(items[0]) ? items.flat() : items;
  return lines.some((name, i) => i % 2 === 0 && String(name).toLowerCase() === 'host')
    ? lines
    : ['host', host, ...lines];
}
