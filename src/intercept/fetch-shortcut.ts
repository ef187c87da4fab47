import { isIterable } from '../platform/kinds.js';
import { nodeGlobal } from '../platform/node-global.js';
import { isPlainAgent } from '../platform/node-internals.js';
import { endpointOfURL } from './endpoint.js';
import { patchMethod } from './patches.js';
import { decide } from './rules.js';

interface Dispatcher {
  dispatch(options: { origin?: unknown; headers?: object | null }, handler: unknown): boolean;
}

/** Where each generation of undici keeps the dispatcher that `fetch` uses. */
const SLOTS = [Symbol.for('undici.globalDispatcher.1'), Symbol.for('undici.globalDispatcher.2')];

/**
 * Spares the global `fetch` its TLS handshake with an intercepted origin, which costs more than the rest of a
 * test. That is only where no setting could tell the difference; whatever misses this is caught at its socket.
 */
export function shortenFetch(): void {
  if (typeof globalThis.fetch !== 'function') return;
  // Node loads undici, which makes its dispatcher, when this is first read.
  void nodeGlobal.Response;
  patchMethod<typeof fetch>(
    globalThis,
    'fetch',
    (original) =>
      new Proxy(original, {
        apply(target, self, args: Parameters<typeof fetch>) {
          // `fetch` takes its dispatcher before it returns, so nobody else sees the stand-in.
          const agents = SLOTS.map((slot) => [slot, nodeGlobal[slot] as Dispatcher | undefined] as const);
          const plain = agents.filter(([, agent]) => agent && isPlainAgent(agent));
          for (const [slot, agent] of plain) nodeGlobal[slot] = withoutTLS(agent!);
          try {
            return Reflect.apply(target, self, args);
          } finally {
            for (const [slot, agent] of plain) nodeGlobal[slot] = agent;
          }
        },
      }),
  );
}

function withoutTLS(agent: Dispatcher): Dispatcher {
  return {
    dispatch(options, handler) {
      const origin = String(options.origin);
      const endpoint = origin.startsWith('https:') ? endpointOfURL(origin) : undefined;
      const decision = endpoint && decide(endpoint);
      if (decision?.type !== 'route') return agent.dispatch(options, handler);
      const headers = withHost(options.headers ?? {}, new nodeGlobal.URL(origin).host);
      return agent.dispatch(
        { ...options, origin: `http://127.0.0.1:${decision.route.port}`, headers },
        handler,
      );
    },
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
