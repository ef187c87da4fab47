import { features } from '#features';
import { WebMock } from 'webmocks';
import { CLEAR, LET_FINISH, PARTS } from '../core/verification/runner-keys.js';
import type { HandlerServer, RequestHandler, ServerAround } from '../features/msw/index.js';
import { CallSite } from '../platform/call-site.js';
import { ignore } from '../platform/kinds.js';

export type { ListenOptions } from '../features/msw/index.js';

/* eslint-disable @typescript-eslint/no-empty-object-type -- An interface keeps its name in an editor. */
/** What `setupServer` returns. */
export interface SetupServer extends ServerAround<WebMock> {}
/** The name of `SetupServer` in older releases of msw. */
export interface SetupServerApi extends SetupServer {}
/* eslint-enable */

/** Its resets leave the handlers alone, which are for `resetHandlers` to change. */
class WebMockWithHandlers extends WebMock {
  readonly #server: HandlerServer;

  constructor() {
    // `onUnhandledRequest` says what to print.
    super({ strict: false, cors: hasPage() });
    const { core, network, server } = this[PARTS];
    this.#server = new (features.msw().HandlerServer)({
      core,
      network,
      receiver: server.receiver,
      passThrough: (socketPath) => features.recording().passThroughToOrigin(core, socketPath),
      enterPage: () => (hasPage() ? features.dom().actAsPageServer(core.origins, ignore) : ignore),
      letFinish: () => this[LET_FINISH](),
    });
  }

  static create(): { webMock: WebMock; server: HandlerServer } {
    const webMock = new WebMockWithHandlers();
    return { webMock, server: webMock.#server };
  }

  override async stop(...none: []): Promise<void> {
    if (this.#server.isListening)
      throw new Error(
        'Call server.close() before server.webMock.stop(), which would let requests reach their origins.',
      );
    await super.stop(...none);
  }

  override resetStubRegistry(...none: []): void {
    super.resetStubRegistry(...none);
    this.#server.attach();
  }

  override [CLEAR](cutRequests: () => void): void {
    super[CLEAR](cutRequests);
    this.#server.attach();
  }
}

/**
 * Stands in for the `setupServer` of `msw/node`, with a real server behind it.
 * @example
 * const server = setupServer(http.get('https://api.example.com/me', () => HttpResponse.json({ id: 7 })));
 * beforeAll(() => server.listen({ onUnhandledRequest: 'error' }));
 * afterEach(() => server.resetHandlers());
 * afterAll(() => server.close());
 */
export function setupServer(...initial: RequestHandler[]): SetupServer {
  const { webMock, server } = WebMockWithHandlers.create();
  const { handlers, events } = server;
  handlers.reset('setupServer', initial, new CallSite(setupServer));

  const listen: SetupServer['listen'] = (options) => server.listen(options, new CallSite(listen));
  const use: SetupServer['use'] = (...added) => handlers.use(added, new CallSite(use));
  const resetHandlers: SetupServer['resetHandlers'] = (...next) => {
    handlers.reset('resetHandlers', next, new CallSite(resetHandlers));
    webMock[CLEAR](ignore);
  };
  return {
    listen,
    close: () => server.close(),
    use,
    resetHandlers,
    restoreHandlers: () => handlers.restore(),
    listHandlers: () => Object.freeze(handlers.current.map(({ handler }) => handler)),
    boundary: refuseBoundary,
    events,
    webMock,
  };
}

function refuseBoundary(): never {
  throw new Error(
    'webmocks has no server.boundary(), since a request that has crossed a socket has lost its async context. ' +
      'Run these tests one after another, with server.resetHandlers() after each. Or give each a server of its own, ' +
      'with `await WebMock.start()` and useHandlers(), and point its client at that baseURL.',
  );
}

function hasPage(): boolean {
  const { location } = globalThis as { location?: { href?: string } };
  return /^https?:/.test(location?.href ?? '');
}
