import type { Socket } from 'node:net';
import { requireInteger, requireOneOf, requireOptions } from '../../platform/arguments.js';
import type { CallSite } from '../../platform/call-site.js';
import { ignore } from '../../platform/kinds.js';
import type { Undo } from '../../platform/undo.js';
import { otherRuntime } from '../../platform/node-internals.js';
import { declareOrigin, originCovers } from '../../platform/origin.js';
import { hasSandboxEnded, isInSandbox } from '../../platform/sandbox.js';
import { begunRequests } from '../server/begun-requests.js';
import type { Server } from '../server/server.js';
import type { Verifier } from '../../core/verification/verifier.js';
import { declareAllowed } from './allow-list.js';
import { endpointOfURL } from './endpoint.js';
import { Entrance } from './entrance.js';
import { EveryOrigin, noteHTTP } from './every-origin.js';
import { shortenFetch } from './fetch-shortcut.js';
import { keepDecisionsForBegunRequests } from './late-requests.js';
import { watchNewConnections } from './new-connections.js';
import { watchOpenConnections } from './open-connections.js';
import { undoPatches } from '../../platform/patches.js';
import { CONNECT_FAILURES, Outage } from './outage.js';
import { ChildProxy } from './proxy.js';
import { Routes } from './routes.js';
import {
  type Block,
  type Forwarding,
  type Watcher,
  decide,
  endRulesOfFinishedFiles,
  hasRules,
  keyOf,
  rules,
} from './rules.js';

/** What one server has asked of the thread's connections. */
export class Network {
  /** For each origin, how many calls of `intercept` hold it. */
  readonly #intercepts = new Map<string, { holds: number; close: Undo }>();
  readonly #kept = new Set<string>();
  readonly #untilStop = new Set<Undo>();
  readonly #untilReset = new Set<Undo>();
  readonly #routes: Routes;
  #everyOrigin: EveryOrigin | undefined;
  #proxy: ChildProxy | undefined;
  /** Called when a rule has been added or undone. */
  onChange: () => void = ignore;
  readonly #server: Server;
  readonly #verifier: Verifier;
  readonly #forwarding: Forwarding | undefined;

  constructor(server: Server, verifier: Verifier, forwarding?: Forwarding) {
    this.#server = server;
    this.#verifier = verifier;
    this.#forwarding = forwarding;
    this.#routes = new Routes(server.receiver, forwarding);
  }

  get intercepted(): string[] {
    return this.#everyOrigin ? ['every origin'] : [...this.#intercepts.keys()];
  }

  get proxyURL(): string | undefined {
    return this.#proxy?.env.https_proxy;
  }

  /** Whether requests to this origin can arrive here. */
  serves(origin: string): boolean {
    if (this.#proxy ?? this.#everyOrigin) return /^https?:/.test(origin);
    return this.intercepted.some((held) => originCovers(held, origin));
  }

  /** Whether a client of this thread that calls this URL is led here. */
  receives(url: URL): boolean {
    const endpoint = endpointOfURL(url.origin);
    if (endpoint) noteHTTP(endpoint);
    const decision = endpoint && decide(endpoint);
    return decision?.type === 'route' && this.#routes.has(decision.route);
  }

  /** How many attempts to connect to a URL's address hang, or will. */
  stalledAt(url: URL): number {
    const endpoint = endpointOfURL(url.origin);
    return endpoint ? [...rules().outages].reduce((sum, outage) => sum + outage.stalledAt(endpoint), 0) : 0;
  }

  intercept(given: readonly unknown[], site: CallSite): Undo {
    const origins = (given.length === 0 ? [undefined] : given).map((it) =>
      declareOrigin('intercept: the origin', it, { wildcard: true }),
    );
    endRulesOfFinishedFiles();
    for (const origin of origins) {
      const other = this.#intercepts.has(origin) ? undefined : rules().declaredAt.get(keyOf(origin));
      if (!other) continue;
      throw new Error(
        `${origin} is already intercepted by another WebMock, at ${other.toString()}. Stop that one first.`,
      );
    }

    const undos = origins.map((origin) =>
      this.#addRule('intercept', this.#untilStop, () => {
        if (!this.#forwarding) shortenFetch();
        const intercept = this.#intercepts.get(origin) ?? {
          holds: 0,
          close: this.#routes.hold(origin, this.#reporter(site)),
        };
        this.#intercepts.set(origin, intercept);
        if (intercept.holds++ === 0) rules().declaredAt.set(keyOf(origin), site);
        return () => {
          if (--intercept.holds > 0) return;
          this.#intercepts.delete(origin);
          rules().declaredAt.delete(keyOf(origin));
          intercept.close();
        };
      }),
    );
    return () => undos.forEach((undo) => undo());
  }

  /** Intercepts an origin until `stop()`. It is for features, which may ask for the same one in every test. */
  keep(origin: string, site: CallSite): void {
    if (this.#kept.has(origin)) return;
    this.intercept([origin], site);
    this.#kept.add(origin);
  }

  /** Intercepts whatever a client speaks HTTP to, beneath the origins that any server has named. */
  interceptEveryOrigin(site: CallSite): Undo {
    return this.#addRule('setupServer', this.#untilStop, () => {
      shortenFetch();
      const everyOrigin = new EveryOrigin((origin) => this.#routes.open(origin, this.#reporter(site), true));
      this.#everyOrigin = everyOrigin;
      return () => {
        this.#everyOrigin = undefined;
        everyOrigin.end();
      };
    });
  }

  /** The client's end of a connection that an intercept has led here. */
  clientOf(socket: Socket): Socket | undefined {
    return this.#routes.clientOf(socket);
  }

  /** Lets the process end while clients still wait for their answers. */
  unrefClients(): void {
    this.#routes.unrefClients();
  }

  block(options: unknown, site: CallSite): Undo {
    return this.addBlock({ allows: declareAllowed(options), report: this.#reporter(site) });
  }

  addBlock(block: Block): Undo {
    return this.#addRule('blockNetwork', this.#untilStop, () => {
      rules().blocks.add(block);
      return () => rules().blocks.delete(block);
    });
  }

  failConnections(given: unknown, kind: unknown, options: unknown): Undo {
    const endpoint = endpointOfURL(declareOrigin('failConnections: the origin', given))!;
    const how = requireOneOf('failConnections: the kind of failure', kind, CONNECT_FAILURES);
    const limit = requireOptions('failConnections: the options', options, ['times']);
    const attempts = 'times' in limit ? requireInteger('failConnections: times', limit.times, 1) : Infinity;
    const outage = new Outage(endpoint, how, attempts);
    return this.#addRule('failConnections', this.#untilReset, () => {
      rules().outages.add(outage);
      for (const [origin, route] of rules().routes) {
        if (outage.appliesTo(endpointOfURL(origin)!)) route.sockets.destroyAll(outage.error());
      }
      return () => {
        rules().outages.delete(outage);
        outage.end();
      };
    });
  }

  /** Does nothing where sockets cannot be watched. */
  beforeEachConnection(watcher: Watcher): Undo {
    if (otherRuntime()) return ignore;
    return this.#addRule('', this.#untilStop, () => {
      rules().watchers.add(watcher);
      return () => rules().watchers.delete(watcher);
    });
  }

  proxyEnv(): Record<string, string> {
    this.#proxy ??= new ChildProxy(this.#server.receiver);
    return { ...this.#proxy.env, ...this.#proxy.envForNode() };
  }

  /** Until `stop()`. A problem that comes through it fails `verify()`. */
  openEntrance(key: string): Entrance {
    const entrance = new Entrance(this.#server.receiver, key, (message) => this.report(message));
    this.#routes.addPort(entrance);
    return entrance;
  }

  report(message: string): void {
    this.#verifier.add(() => ({ message }));
  }

  reset(): void {
    for (const undo of this.#untilReset) undo();
  }

  hasFileEnded(): boolean {
    return hasSandboxEnded();
  }

  /** Ends every intercept, block and outage. The requests that were begun under them still arrive. */
  undoRules(): void {
    for (const undo of [...this.#untilReset, ...this.#untilStop]) undo();
    this.#kept.clear();
  }

  stop(): void {
    rules().sandboxed.delete(this);
    this.undoRules();
    this.#routes.closePorts();
    this.#proxy?.close();
    this.#proxy = undefined;
  }

  #addRule(call: string, lifetime: Set<Undo>, add: () => Undo): Undo {
    const runtime = otherRuntime();
    if (runtime)
      throw new Error(
        `${call} needs Node's sockets, and cannot work in ${runtime}. Point the client at webMock.baseURL.`,
      );
    endRulesOfFinishedFiles();
    if (isInSandbox) rules().sandboxed.add(this);
    let remove: Undo;
    try {
      watchNewConnections();
      watchOpenConnections();
      remove = add();
    } finally {
      undoPatchesIfUnused();
    }
    const stopWatchingClients = begunRequests.watch();
    const undo = (): void => {
      if (!lifetime.delete(undo)) return;
      // What is on its way when a file's rules are found to be left over is the next file's.
      if (!this.hasFileEnded()) keepDecisionsForBegunRequests(undoPatchesIfUnused);
      remove();
      stopWatchingClients();
      undoPatchesIfUnused();
      this.onChange();
    };
    lifetime.add(undo);
    this.onChange();
    return undo;
  }

  #reporter(site: CallSite): (message: string) => void {
    return (message) => this.#verifier.add(() => ({ message, frames: site.frames }));
  }
}

function undoPatchesIfUnused(): void {
  if (!hasRules()) undoPatches();
}
