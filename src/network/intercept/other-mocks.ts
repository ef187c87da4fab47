import { nodeGlobal } from '../../platform/node-global.js';

interface Scope {
  __MSW_INTERNAL_CONNECTION_CONTEXT?: { run<T>(connect: () => T): T };
}

/**
 * nock 15 and msw 3 take over every socket, and make a second connection for what they let through. For that one they
 * have a way past themselves, which is what a connection to our own server needs too.
 */
export function pastOtherMocks<T>(connect: () => T): T {
  const context =
    (globalThis as Scope).__MSW_INTERNAL_CONNECTION_CONTEXT ??
    (nodeGlobal as Scope).__MSW_INTERNAL_CONNECTION_CONTEXT;
  return context ? context.run(connect) : connect();
}
