import { wrongArgument } from '../platform/arguments.js';
import { unwrapURL } from '../platform/kinds.js';
import { parseURL } from '../platform/parse-url.js';
import type { Server } from '../server/server.js';
import { redirectAgents } from './redirect-agents.js';
import { redirectFetch } from './redirect-fetch.js';
import { restoreMethods, switchboard } from './switchboard.js';

/** The origins that one server holds. */
export class Intercepts {
  /** For each origin, the calls of `intercept` that have not been undone. */
  readonly #holds = new Map<string, Set<object>>();

  constructor(private readonly server: Server) {}

  has(origin: string): boolean {
    return this.#holds.has(origin);
  }

  add(given: readonly unknown[]): () => void {
    const origins = (given.length === 0 ? [undefined] : given).map(declareOrigin);
    const { doors } = switchboard();
    const taken = origins.find((origin) => doors.has(origin) && !this.has(origin));
    if (taken) throw new Error(`${taken} is already intercepted by another WebMock. Stop that one first.`);

    const hold = {};
    for (const origin of origins) {
      if (!this.has(origin)) doors.set(origin, this.server.openSideDoor(origin));
      this.#holds.set(origin, (this.#holds.get(origin) ?? new Set()).add(hold));
    }
    redirectFetch();
    redirectAgents();
    return () => {
      for (const origin of origins) {
        const holds = this.#holds.get(origin);
        if (holds?.delete(hold) && holds.size === 0) this.#release(origin);
      }
    };
  }

  releaseAll(): void {
    for (const origin of this.#holds.keys()) this.#release(origin);
  }

  #release(origin: string): void {
    const { doors } = switchboard();
    doors.get(origin)!.close();
    doors.delete(origin);
    this.#holds.delete(origin);
    if (doors.size === 0) restoreMethods();
  }
}

function declareOrigin(given: unknown): string {
  const text = unwrapURL(given);
  const url = typeof text === 'string' && /^https?:\/\/[^*]+$/i.test(text) ? parseURL(text) : undefined;
  if (!url)
    throw wrongArgument('intercept: the origin', 'http:// or https://, a host and perhaps a port', text);
  if (url.href !== `${url.origin}/`) {
    throw wrongArgument(
      'intercept: the origin',
      'an origin alone',
      text,
      `Pass '${url.origin}', and put the path in the stubs.`,
    );
  }
  return url.origin;
}
