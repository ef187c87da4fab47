import type { AsyncLocalStorage } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import type { ClientRequest, IncomingMessage } from 'node:http';
import type { AddressInfo, Server } from 'node:net';
import { endpointOfURL, isLoopback } from '../../intercept/endpoint.js';
import { patchMethod } from '../../../platform/patches.js';
import { builtin } from '../../../platform/load.js';
import { STORE_HEADER } from '../../../platform/node-internals.js';
import { ownPorts } from '../../server/own-ports.js';
import { MARK, type RunFolder } from '../run-folder.js';

interface UndiciRequest {
  readonly origin: unknown;
  addHeader(name: string, value: string): void;
}

const REQUEST_EVENTS = ['request', 'upgrade', 'checkContinue', 'checkExpectation'];

/** Follows, through an app, which test has caused the code that is running, and each request that it makes. */
export class Causes {
  readonly #context: AsyncLocalStorage<{ test: string | undefined }> = new (builtin(
    'node:async_hooks',
  ).AsyncLocalStorage)();
  readonly #ofRequests = new WeakMap<object, string | undefined>();
  readonly #folder: RunFolder;
  /** The test for which this process or thread was started, if it still works for that one alone. */
  readonly #inherited: () => string | undefined;

  constructor(folder: RunFolder, inherited: () => string | undefined) {
    this.#folder = folder;
    this.#inherited = inherited;
  }

  get current(): string | undefined {
    const context = this.#context.getStore();
    return context ? context.test : this.#inherited();
  }

  /** By the moment when it was made. A pool may write it much later, in the course of another test. */
  of(request: object | undefined): string | undefined {
    return request ? this.#ofRequests.get(request) : this.current;
  }

  /** Takes the mark from each request to one of the app's servers, and lists the ports of those. */
  watchServers(app: string): void {
    type Emit = (this: Server, event: string, ...args: unknown[]) => boolean;
    patchMethod<Emit>(builtin('node:net').Server.prototype, 'emit', (emit, server, args) => {
      const [event, request] = args;
      if (event === 'listening') this.#listPort(server, app);
      if (!REQUEST_EVENTS.includes(event)) return emit.apply(server, args);
      const context = { test: takeMark(request as IncomingMessage) };
      // The events of a body come from the connection, and would lose the context.
      for (const stream of args.slice(1, 3)) this.#bindEvents(stream as EventEmitter, context);
      return this.#context.run(context, () => emit.apply(server, args));
    });
  }

  /** A request to one of the run's apps, as from a server to itself, takes the mark along. */
  watchClients(): void {
    builtin('node:diagnostics_channel').subscribe('undici:request:create', (message) => {
      const { request } = message as { request: UndiciRequest };
      const test = this.#note(request);
      if (test !== undefined && this.#isApp(String(request.origin))) request.addHeader(MARK, test);
    });
    const { prototype } = builtin('node:http').ClientRequest;
    // The constructor calls this, for `Host`.
    patchMethod<ClientRequest['setHeader']>(prototype, 'setHeader', (setHeader, self, [name, value]) => {
      const request = self as ClientRequest;
      const test = this.#note(request);
      const isToApp =
        test !== undefined &&
        /^host$/i.test(name) &&
        isLoopback(request.host) &&
        this.#isApp(`http://${String(value)}`);
      if (isToApp) setHeader.call(request, MARK, test);
      return setHeader.call(request, name, value);
    });
    patchMethod<(this: ClientRequest) => void>(prototype, STORE_HEADER, (store, request, args) => {
      this.#note(request);
      store.apply(request, args);
    });
  }

  #note(request: object): string | undefined {
    if (!this.#ofRequests.has(request)) this.#ofRequests.set(request, this.current);
    return this.#ofRequests.get(request);
  }

  #isApp(origin: string): boolean {
    const endpoint = endpointOfURL(origin);
    return endpoint !== undefined && isLoopback(endpoint.host) && this.#folder.isAppPort(endpoint.port);
  }

  #listPort(server: Server, app: string): void {
    const { port } = (server.address() ?? {}) as Partial<AddressInfo>;
    if (port !== undefined && !ownPorts().has(port)) this.#folder.addPort(port, app);
  }

  #bindEvents(stream: EventEmitter, context: { test: string | undefined }): void {
    const emit = stream.emit.bind(stream);
    const value: typeof emit = (...args) => this.#context.run(context, () => emit(...args));
    Object.defineProperty(stream, 'emit', { value, writable: true, configurable: true });
  }
}

/** Removes it too, since an app may pass its request's headers on to any origin. */
function takeMark(request: IncomingMessage): string | undefined {
  const { headers, rawHeaders } = request;
  const test = headers[MARK];
  if (typeof test !== 'string') return undefined;
  delete headers[MARK];
  // Node makes this from the raw lines when it is first read, and counts on their number. HTTP/2 has none.
  delete (request as Partial<IncomingMessage>).headersDistinct?.[MARK];
  const at = rawHeaders.findIndex((name, i) => i % 2 === 0 && name.toLowerCase() === MARK);
  if (at >= 0) rawHeaders.splice(at, 2);
  return test;
}
