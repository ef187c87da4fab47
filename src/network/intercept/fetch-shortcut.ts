import type { Socket } from 'node:net';
import { nodeGlobal } from '../../platform/node-global.js';
import { isPlainAgent } from '../../platform/node-internals.js';
import { connectDirectly } from './client-sockets.js';
import { endpointOfURL } from './endpoint.js';
import { noteHTTP } from './every-origin.js';
import { AS_IF_SECURE } from './origin-server.js';
import { patchMethod } from '../../platform/patches.js';
import { decide, type Route } from './rules.js';

interface Dispatcher {
  dispatch(options: { origin?: unknown }, handler: unknown): boolean;
}
type Connect = (options: unknown, done: (error: Error | null, socket?: Socket) => void) => void;
type AgentClass = new (options: { connect: Connect }) => Dispatcher;

/** Where each generation of undici keeps the dispatcher that `fetch` uses. */
const SLOTS = [Symbol.for('undici.globalDispatcher.1'), Symbol.for('undici.globalDispatcher.2')];

const agents = new WeakMap<Route, Map<unknown, Dispatcher>>();

/**
 * Spares the global `fetch` its TLS handshake with an intercepted origin, which costs more than the rest of a
 * test. That is only where no setting could tell the difference; whatever misses this is caught at its socket.
 */
export function shortenFetch(): void {
  const { writable, configurable } = Object.getOwnPropertyDescriptor(globalThis, 'fetch') ?? {};
  const isFrozen = configurable === false && !writable;
  if (typeof globalThis.fetch !== 'function' || 'polyfill' in globalThis.fetch || isFrozen) return;
  // Node loads undici, which makes its dispatcher, when this is first read.
  void nodeGlobal.Response;
  patchMethod<typeof fetch>(globalThis, 'fetch', (original, self, args) => {
    // `fetch` takes its dispatcher before it returns, so nobody else sees the stand-in.
    const plain = SLOTS.flatMap((slot) => {
      const agent = nodeGlobal[slot] as Dispatcher | undefined;
      return agent && isPlainAgent(agent) ? { slot, agent } : [];
    });
    for (const { slot, agent } of plain) nodeGlobal[slot] = withoutTLS(agent);
    try {
      return original.apply(self, args);
    } finally {
      for (const { slot, agent } of plain) nodeGlobal[slot] = agent;
    }
  });
}

function withoutTLS(agent: Dispatcher): Dispatcher {
  return {
    dispatch(options, handler) {
      const origin = String(options.origin);
      const endpoint = origin.startsWith('https:') ? endpointOfURL(origin) : undefined;
      if (endpoint) noteHTTP(endpoint);
      const decision = endpoint && decide(endpoint);
      const isShort = decision?.type === 'route' && !decision.route.forwarding;
      return (isShort ? agentFor(decision.route, agent) : agent).dispatch(options, handler);
    },
  };
}

/** An agent of the same class, whose connections lead to the route. The request keeps its URL, for tracing to see. */
function agentFor(route: Route, { constructor }: Dispatcher): Dispatcher {
  const byClass = agents.get(route) ?? new Map<unknown, Dispatcher>();
  const agent =
    byClass.get(constructor) ??
    new (constructor as AgentClass)({ connect: (_, done) => connect(route, done) });
  agents.set(route, byClass.set(constructor, agent));
  return agent;
}

function connect(route: Route, done: Parameters<Connect>[1]): void {
  const socket = connectDirectly(route.port);
  route.sockets.add(socket);
  socket.once('error', done).once('connect', () => {
    socket.off('error', done).write(AS_IF_SECURE);
    done(null, socket);
  });
}
