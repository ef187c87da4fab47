import { features } from '#features';
import { assemble } from './assemble.js';
import { Assertions } from './assertions.js';
import { GraphQLSchemaInUse } from './graphql-schema.js';
import { OpenAPI } from './openapi.js';
import type { OpenAPIOptions } from '../features/openapi/index.js';
import type { Defaults } from '../core/dispatch/defaults.js';
import type { Listener, Listeners, WebMockEvent } from '../core/dispatch/listeners.js';
import type { GraphQLOperation, GraphQLOptions, GraphQLSchemaOptions } from '../features/graphql/index.js';
import { addReader } from '../http/request/request-view.js';
import type { RequestHandler } from '../features/msw/index.js';
import type { RequestHistory } from '../core/history/history.js';
import type { BlockOptions } from '../network/intercept/allow-list.js';
import type { Network } from '../network/intercept/network.js';
import type { ConnectFailure } from '../network/intercept/outage.js';
import { LifeCycle, whenStarted } from './life-cycle.js';
import { declarePattern, type Path, type RequestPredicate } from '../core/matching/declare-pattern.js';
import type { Members, Named } from '../core/matching/values.js';
import { type OptionsOf, readOptions } from './options.js';
import { refuseExtra, refuseExtraInHook, requireDuration, requireOptions } from '../platform/arguments.js';
import { CallSite } from '../platform/call-site.js';
import { ignore } from '../platform/kinds.js';
import type { Core } from '../core/dispatch/core.js';
import type { RecordingOptions } from '../features/recording/index.js';
import type { Server } from '../network/server/server.js';
import type { Stub } from './stub.js';
import { buildURL, type QueryValue } from './url-for.js';
import { waitForIdle } from '../core/verification/idle.js';
import { giveGrace, type Traffic } from '../core/verification/traffic.js';
import { letRequestsFinish } from '../core/verification/grace.js';
import type { UnusedStubs } from '../core/verification/unused-stubs.js';
import {
  CLEAR,
  DEFAULTS,
  END_FEATURES,
  LET_FINISH,
  NETWORK,
  PARTS,
  PRINT_UNMATCHED,
  type RunningTest,
  SET_TEST,
  TAKE_UNMATCHED,
} from '../core/verification/runner-keys.js';

addReader('graphQL', (request) => features.graphql().readGraphQL(request));

/** What a server is made with. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- An interface keeps its name in an editor.
export interface WebMockOptions extends OptionsOf<WebMock> {}

/**
 * A real HTTP server inside the test process, with stubs to answer requests and a history to assert on.
 * @example
 * const webMock = await WebMock.start();
 * webMock.stubRequest('GET', '/ping').toRespond().withBody('pong');
 * await fetch(webMock.urlFor('ping'));
 * webMock.assert.get('/ping').wasRequested();
 * await webMock.stop();
 */
export class WebMock {
  readonly #core: Core;
  readonly #server: Server;
  readonly #network: Network;
  readonly #traffic: Traffic;
  readonly #defaults: Defaults;
  readonly #listeners: Listeners;
  readonly #unusedStubs: UnusedStubs | undefined;
  readonly #assertions: Assertions;
  readonly #life = new LifeCycle();
  readonly #printsUnmatched: boolean;
  readonly #usesDOM: boolean;
  #leavePage: (() => void) | undefined;

  /** Makes a server that is not yet listening. A number is short for `{ port }`. */
  constructor(options?: WebMockOptions | number, ...none: []) {
    refuseExtra('WebMock', none);
    const settings = readOptions(options);
    this.#printsUnmatched = settings.printsUnmatched;
    this.#usesDOM = settings.dom;
    if (settings.dom) this.#equipPage();

    const { defaults } = settings;
    const parts = assemble(settings, defaults && (() => defaults(this)));
    this.#core = parts.core;
    this.#server = parts.server;
    this.#network = parts.network;
    this.#traffic = parts.traffic;
    this.#defaults = parts.defaults;
    this.#listeners = parts.listeners;
    this.#unusedStubs = parts.unusedStubs;
    this.#assertions = new Assertions(parts.core);
  }

  /** Makes a server and starts it, by default on a free port of 127.0.0.1. A number is short for `{ port }`. */
  static async start(options?: WebMockOptions | number, ...none: []): Promise<WebMock> {
    refuseExtra('start', none);
    return new WebMock(options).start();
  }

  /** Starts listening. After a stop it starts again, with its stubs, and on the same port if that is still free. */
  async start(...none: []): Promise<this> {
    refuseExtraInHook('start', none);
    await this.#life.start(() => this.#server.start());
    try {
      if (this.#usesDOM && this.#life.isStarted) this.#enterPage();
      this.#renewDefaults();
      this.#defaults.runAtFirstConnection((run) => this.#useNetwork('defaults').beforeEachConnection(run));
    } catch (error) {
      // The caller gets no server to stop.
      await this.stop().catch(ignore);
      throw error;
    }
    return this;
  }

  /** Cancels all work, frees the port, then calls `verify()`. The history stays. A second call does nothing. */
  async stop(...none: []): Promise<void> {
    refuseExtraInHook('stop', none);
    if (this.#life.isStopped) return this.#life.settled;
    const { verifier, waits } = this.#core;
    waits.cancelAll('stop()');
    const hasOpenVerdict = verifier.hasOpenVerdict;
    if (!hasOpenVerdict) this.#releaseThread();

    await this.#life.stop(async () => {
      if (hasOpenVerdict) {
        await giveGrace(() => verifier.hasOpenVerdict);
        this.#releaseThread();
      }
      await this.#server.stop();
    });
    this.#reportUnmatched();
    this[END_FEATURES]();
    verifier.verify(this.stop);
  }

  /** Calls `stop()`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  /** The port that the server listens on. */
  get port(): number {
    return whenStarted('port', this.#server.port);
  }

  /** Such as `'http://127.0.0.1:49152'`, with no trailing slash. */
  get baseURL(): string {
    return whenStarted('baseURL', this.#server.baseURL);
  }

  /** With the option `https`: the server's certificate in PEM, for clients to trust. */
  get certificate(): string {
    return whenStarted('certificate', this.#server.certificate);
  }

  /**
   * The full URL of a path on this server.
   * @example webMock.urlFor('search', { q: 'a b', tag: ['x', 'y'] })
   */
  urlFor(path: string, query?: Named<QueryValue | readonly QueryValue[]>): string;
  /** The full URL of a path on this server, with a query whose type is an interface. */
  urlFor<Shape>(path: string, query: Members<Shape, QueryValue | readonly QueryValue[]>): string;
  urlFor(path: string, query?: unknown, ...none: []): string {
    refuseExtra('urlFor', none);
    return buildURL(whenStarted('urlFor()', this.#server.baseURL), path, query);
  }

  /**
   * Declares a stub for a method, or `'*'`, and a path.
   * @example webMock.stubRequest('GET', '/users/:id').toRespond().withJSON({ name: 'A' })
   */
  stubRequest(method: string, path: Path): Stub;
  /** Declares a stub for the requests for which the predicate returns `true`. */
  stubRequest(predicate: RequestPredicate): Stub;
  stubRequest(...args: unknown[]): Stub {
    const pattern = declarePattern('stubRequest', args, this.#core.origins);
    return this.#core.stubs.add(pattern, new CallSite(this.stubRequest)).handle as Stub;
  }

  /**
   * Declares a stub for a GraphQL operation: its name, `'*'`, or its document.
   * @example webMock.stubGraphQL('GetUser').withVariables({ id: '1' }).toRespond().withData({ user: null })
   */
  stubGraphQL(operation: GraphQLOperation, options: GraphQLOptions = {}, ...none: []): Stub {
    const pattern = features
      .graphql()
      .declareOperation('stubGraphQL', [operation, options, ...none], this.#core.origins);
    return features.graphql().stubOperation(pattern, new CallSite(this.stubGraphQL), this.#core)
      .handle as Stub;
  }

  /**
   * Runs msw's `http` and `graphql` handlers as they are, until `reset()`. They rank beneath the stubs beside them.
   * @example webMock.useHandlers([http.get('/me', () => HttpResponse.json({ id: 7 }))])
   */
  useHandlers(handlers: Iterable<RequestHandler>, ...none: []): void {
    refuseExtra('useHandlers', none, 'Pass the handlers as one array.');
    const site = new CallSite(this.useHandlers);
    features.msw().useHandlers(handlers, this.#core, site, {
      intercept: (origin) => this.#useNetwork('useHandlers').keep(origin, site),
      passThrough: () => features.recording().declarePassThrough('passthrough()', [], this.#core),
    });
  }

  /**
   * Replays a HAR file, or with the option `record` records one, until `reset()` or `stop()`. Its entries lie
   * beneath all declared stubs.
   * @example webMock.useRecording('test/recordings/orders.har', { upstream, secrets: { TOKEN: token } })
   */
  useRecording(file: string | { readonly href: string }, options?: RecordingOptions): void;
  /** Under a runner's entry, the file is the test's own, in `__recordings__` beside it. */
  useRecording(options?: RecordingOptions): void;
  useRecording(...args: unknown[]): void {
    this.#life.requireNotStopped('useRecording');
    features.recording().useRecording(args, this.#core, new CallSite(this.useRecording));
  }

  /**
   * Checks every exchange against an OpenAPI document until `reset()`, and makes stubs from it.
   * @example const api = webMock.useOpenAPI('shop.yaml'); api.stub('getOrder');
   */
  useOpenAPI<Paths = unknown, Operations = unknown>(
    document: string | object,
    options: OpenAPIOptions = {},
    ...none: []
  ): OpenAPI<Paths, Operations> {
    refuseExtra('useOpenAPI', none);
    return new OpenAPI(
      features.openapi().useContract(document, options, this.#core, new CallSite(this.useOpenAPI)),
    );
  }

  /**
   * Checks every GraphQL operation and its answer against a schema until `reset()`, and makes samples from it. The schema is
   * SDL, the path or URL of a file, or the result of an introspection.
   * @example webMock.useGraphQLSchema('schema.graphql', { scalars: { Date: '2020-01-01' } }).stubAll();
   */
  useGraphQLSchema(
    schema: string | object,
    options: GraphQLSchemaOptions = {},
    ...none: []
  ): GraphQLSchemaInUse {
    refuseExtra('useGraphQLSchema', none);
    return new GraphQLSchemaInUse(
      features.graphql().useSchema(schema, options, this.#core, new CallSite(this.useGraphQLSchema)),
    );
  }

  /** The stubs as they are now, in the order of declaration. */
  get stubRegistry(): readonly Stub[] {
    return Object.freeze(this.#core.stubs.list().map(({ handle }) => handle as Stub));
  }

  /** Prints a line for each stub. */
  printStubRegistry(...none: []): void {
    refuseExtraInHook('printStubRegistry', none);
    console.log(this.stubRegistry.join('\n') || 'No stubs are declared.');
  }

  /** Every request, matched or not, in order of arrival. */
  get history(): RequestHistory {
    return this.#core.state.history.exposed;
  }

  /**
   * Starts an assertion on the history.
   * @example webMock.assert.post('/orders').withJSON('sku', 'A1').wasRequested()
   */
  get assert(): Assertions {
    return this.#assertions;
  }

  /** Cancels all work and waits in flight, and clears the stubs and the history. Listeners and intercepts stay. */
  reset(...none: []): void {
    refuseExtraInHook('reset', none);
    this[CLEAR](() => {
      this.#server.receiver.cancelAll();
      this.#server.receiver.cancelBegun();
    });
  }

  /** Removes every stub, and declares the `defaults` anew. */
  resetStubRegistry(...none: []): void {
    refuseExtraInHook('resetStubRegistry', none);
    this.#defaults.refuseWhileRunning('resetStubRegistry');
    this.#clearStubs();
    this.#renewDefaults();
  }

  /** Forgets every request. */
  resetHistory(...none: []): void {
    refuseExtraInHook('resetHistory', none);
    this.#core.state.history.clear();
  }

  /**
   * Throws what went wrong out of the test's sight, each thing once: an error in a callback, a request over a
   * limit, an unfinished assertion, a pending wait; with `strict`, also unmatched requests and unused stubs.
   */
  verify(...none: []): void {
    refuseExtraInHook('verify', none);
    this.#unusedStubs?.collect();
    this.#core.verifier.verify(this.verify);
  }

  /**
   * Resolves when no request is in flight, nor on its way here from this thread. Rejects after `timeout`
   * milliseconds, by default 1000.
   */
  idle(options: { timeout?: number } = {}, ...none: []): Promise<void> {
    refuseExtra('idle', none);
    const { timeout = 1000 } = requireOptions('idle: the argument', options, ['timeout']);
    return waitForIdle(this.#traffic, requireDuration('idle: timeout', timeout), this.idle, this.#core.waits);
  }

  /**
   * Listens for a request entering the history, for the head of its response being sent, or for its matching no
   * stub. Returns a function that unsubscribes. An error in the listener fails the test through `verify()`.
   */
  on(event: WebMockEvent, listener: Listener, ...none: []): () => void {
    refuseExtra('on', none);
    return this.#defaults.track(this.#listeners.on(event, listener, new CallSite(this.on)));
  }

  /**
   * Brings here what any client in this thread sends to these origins, until `stop()` or until the returned
   * function is called. It is for code with a hard-coded URL.
   * @example webMock.intercept('https://api.example.com')
   */
  intercept(...origins: (string | { readonly href: string })[]): () => void {
    return this.#useNetwork('intercept').intercept(origins, new CallSite(this.intercept));
  }

  /**
   * Refuses every connection but those to a `WebMock`, an intercepted origin, loopback and what `allow` lists,
   * until `stop()` or until the returned function is called. A refusal fails the test through `verify()`.
   * @example webMock.blockNetwork({ allow: ['db:5432'] })
   */
  blockNetwork(options: BlockOptions = {}, ...none: []): () => void {
    refuseExtra('blockNetwork', none, 'It takes { allow, loopback }.');
    return this.#defaults.track(
      this.#useNetwork('blockNetwork').block(options, new CallSite(this.blockNetwork)),
    );
  }

  /**
   * Makes connecting to an origin fail, until `reset()`, `stop()` or until the returned function is called. With `times`,
   * only that many attempts fail.
   * @example webMock.failConnections(webMock.baseURL, 'refused', { times: 2 })
   */
  failConnections(
    origin: string | { readonly href: string },
    how: ConnectFailure,
    options: { times?: number } = {},
    ...none: []
  ): () => void {
    refuseExtra('failConnections', none, 'Call it once for each origin.');
    return this.#defaults.track(this.#useNetwork('failConnections').failConnections(origin, how, options));
  }

  /**
   * Environment variables that make this server a child process's proxy for every origin, and trusted.
   * @example execFile('curl', [url], { env: { ...process.env, ...(await webMock.proxyEnv()) } })
   */
  // eslint-disable-next-line @typescript-eslint/require-await -- So that a mistake rejects.
  async proxyEnv(...none: []): Promise<Record<string, string>> {
    refuseExtra('proxyEnv', none, 'Spread its result over your own variables.');
    return this.#useNetwork('proxyEnv').proxyEnv();
  }

  /** @internal */
  [CLEAR](cutRequests: () => void): void {
    this.#defaults.refuseWhileRunning('reset');
    this.#core.waits.cancelAll('reset()');
    this.#core.verifier.closeVerdicts('reset()');
    this.#network.reset();
    cutRequests();
    this.#reportUnmatched();
    this[END_FEATURES]();
    this.#core.dispatcher.stages = [];
    this.#clearStubs();
    this.resetHistory();
    this.#renewDefaults();
  }

  /** @internal */
  get [PARTS](): { core: Core; network: Network; server: Server } {
    return { core: this.#core, network: this.#network, server: this.#server };
  }

  /** @internal */
  [TAKE_UNMATCHED](): string[] {
    return this.#core.dispatcher.unmatchedReports.take();
  }

  /** @internal */
  [PRINT_UNMATCHED](): void {
    if (this.#printsUnmatched) this.#core.dispatcher.unmatchedReports.printUnnoticed();
    else this[TAKE_UNMATCHED]();
  }

  /** @internal */
  [LET_FINISH](): Promise<void> {
    return letRequestsFinish(this.#traffic, this.#core.verifier);
  }

  /** @internal */
  [END_FEATURES](): void {
    // First, since a recording is not written for a test that they fail.
    this.#unusedStubs?.collect();
    const { onEnd } = this.#core;
    for (const end of onEnd) if (onEnd.delete(end)) end();
  }

  /** @internal */
  [SET_TEST](test: RunningTest | undefined): void {
    this.#core.test = test;
    this.#core.state.history.unowned = test?.unowned;
  }

  /** @internal */
  get [NETWORK](): Network {
    return this.#useNetwork('intercept');
  }

  /** @internal */
  get [DEFAULTS](): Defaults {
    return this.#defaults;
  }

  /** Before the start, so that a client which is created in between keeps the page's `fetch`. */
  #equipPage(): void {
    features.dom().pageOrigin();
    this.#leavePage = features.dom().equipPage();
  }

  #enterPage(): void {
    const site = new CallSite(this.start);
    const intercept = (origin: string): void => this.#useNetwork('dom').keep(origin, site);
    const leave = features.dom().actAsPageServer(this.#core.origins, intercept);
    this.#leavePage?.();
    this.#leavePage = leave;
  }

  /** Gives back the thread's connections and its page. No request that is still on its way will arrive after that. */
  #releaseThread(): void {
    this.#core.verifier.closeVerdicts('stop()');
    this.#leavePage?.();
    this.#leavePage = undefined;
    this.#network.stop();
  }

  /** Under a runner's entry this waits for the end of the test, since a failed one shows the reports itself. */
  #reportUnmatched(): void {
    if (!this.#core.test) this[PRINT_UNMATCHED]();
  }

  #clearStubs(): void {
    this.#unusedStubs?.collect();
    this.#core.stubs.clear();
  }

  /** A server that is not listening gets them when it starts. */
  #renewDefaults(): void {
    if (this.#life.isStarted && this.#server.isListening) this.#defaults.renew();
  }

  #useNetwork(call: string): Network {
    this.#life.requireNotStopped(call);
    return this.#network;
  }
}
