import type { Core } from '../core/dispatch/core.js';
import { Defaults } from '../core/dispatch/defaults.js';
import { Dispatcher } from '../core/dispatch/dispatcher.js';
import { Listeners } from '../core/dispatch/listeners.js';
import { History } from '../core/history/history.js';
import type { Origins } from '../core/matching/declare-pattern.js';
import { REQUESTS, type ServerState } from '../core/reporting/server-state.js';
import { StubRegistry } from '../core/stubs/stub-registry.js';
import type { Traffic } from '../core/verification/traffic.js';
import { UnusedStubs } from '../core/verification/unused-stubs.js';
import { Verifier } from '../core/verification/verifier.js';
import { Waits } from '../core/verification/waits.js';
import { Network } from '../network/intercept/network.js';
import { Server } from '../network/server/server.js';
import { ServerTraffic } from '../network/server/server-traffic.js';
import type { Settings } from './options.js';
import { Stub } from './stub.js';

/** What a `WebMock` is made of. */
export interface Parts {
  readonly core: Core;
  readonly server: Server;
  readonly network: Network;
  readonly traffic: Traffic;
  readonly defaults: Defaults;
  readonly listeners: Listeners;
  /** With `strict: true`. */
  readonly unusedStubs: UnusedStubs | undefined;
}

/**
 * Builds the parts from the inside out. The inner ones must not import the outer ones, so where they need to know of
 * them, as a report does of the server, they get a function that looks later.
 */
export function assemble(settings: Settings, declareDefaults: (() => unknown) | undefined): Parts {
  const verifier = new Verifier();
  const listeners = new Listeners(verifier);
  const defaults = new Defaults(declareDefaults, () => core);
  const stubs = new StubRegistry(
    (entry) => new Stub(entry, core),
    () => defaults.isRunning,
  );
  const state: ServerState = {
    history: new History(settings.maxHistory),
    terms: REQUESTS,
    stubs: (whole) => stubs.facts(whole),
    uploading: () => server.receiver.uploading(),
    onTheirWay: () => traffic.onTheirWay(),
    baseURL: () => server.baseURL,
    handshaking: () => server.receiver.connections.handshaking,
    intercepted: () => network.intercepted,
  };
  const dispatcher = new Dispatcher(stubs, state, listeners, verifier, {
    cors: settings.cors,
    strict: settings.strict,
    beforeEachRequest: () => defaults.runIfDue(),
  });

  const server = new Server(settings, dispatcher);
  const network = new Network(server, verifier);
  const traffic = new ServerTraffic(server, network);

  const origins: Origins = {
    isOwn: (origin) => origin === server.origin || origin === network.proxyURL,
    isIntercepted: (origin) => network.serves(origin),
    advice: () => core.test?.adviceOnOrigins,
  };
  const core: Core = {
    stubs,
    state,
    origins,
    verifier,
    waits: new Waits(verifier, traffic),
    dispatcher,
    options: settings,
    onEnd: new Set(),
  };
  const unusedStubs = settings.requiresUse ? new UnusedStubs(state, verifier) : undefined;
  return { core, server, network, traffic, defaults, listeners, unusedStubs };
}
