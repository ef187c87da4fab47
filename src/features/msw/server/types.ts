import type { RequestHandler } from '../msw-handler.js';

/** `'warn'` and `'bypass'` send the request to its real origin. `'error'` fails it. */
export type UnhandledStrategy = 'warn' | 'bypass' | 'error';

export interface ListenOptions {
  /** What becomes of a request that no handler or stub matches. The default is `'warn'`. */
  onUnhandledRequest?:
    UnhandledStrategy | ((request: Request, print: { warning: () => void; error: () => void }) => unknown);
  /** The same, as msw 3 calls it. */
  onUnhandledFrame?:
    | UnhandledStrategy
    | ((unhandled: {
        frame: { protocol: 'http'; data: { id: string; request: Request } };
        defaults: { warn: () => void; error: () => void };
      }) => unknown);
}

export interface RequestEvent {
  readonly type: string;
  readonly request: Request;
  readonly requestId: string;
}

export interface EventMap {
  'request:start': RequestEvent;
  'request:match': RequestEvent;
  'request:unhandled': RequestEvent;
  'request:end': RequestEvent;
  'response:mocked': RequestEvent & { readonly response: Response };
  'response:bypass': RequestEvent & { readonly response: Response };
  unhandledException: RequestEvent & { readonly error: Error };
}

export type EventListener<Type extends keyof EventMap> = (event: EventMap[Type]) => unknown;

/** msw's life-cycle events. */
export interface ServerEvents {
  /** Listens until the listener is removed, or `signal` fires. */
  on<Type extends keyof EventMap>(
    type: Type,
    listener: EventListener<Type>,
    options?: { once?: boolean; signal?: AbortSignal },
  ): this;
  /** Listens for the next such event. */
  once<Type extends keyof EventMap>(type: Type, listener: EventListener<Type>): this;
  removeListener<Type extends keyof EventMap>(type: Type, listener: EventListener<Type>): this;
  /** Removes the listeners of one event, or of all. */
  removeAllListeners(type?: keyof EventMap): this;
}

/** A handler, as `listHandlers` gives it back. */
export interface ListedHandler {
  readonly info: { readonly header: string; readonly method?: string | RegExp; readonly path?: unknown };
  readonly isUsed: boolean;
}

/** What msw's `setupServer` returns, around a server of webmocks. */
export interface ServerAround<WebMock> {
  /** Takes the HTTP requests to every origin, from this moment on. */
  listen: (options?: ListenOptions) => void;
  /** Gives the network back at once. The promise lets requests in flight finish, and need not be awaited. */
  close: () => void | Promise<void>;
  /** Puts handlers in front of the others, until `resetHandlers()`. */
  use: (...handlers: RequestHandler[]) => void;
  /** Goes back to the first handlers, or makes these the first. It also clears the stubs and history of `webMock`. */
  resetHandlers: (...next: RequestHandler[]) => void;
  /** Lets each `once` handler answer again. */
  restoreHandlers: () => void;
  /** The handlers, in the order in which they are asked. */
  listHandlers: () => readonly ListedHandler[];
  /** @deprecated It throws, since a request that has crossed a socket has lost its async context. */
  boundary: <Args extends unknown[], Result>(
    callback: (...args: Args) => Result,
  ) => (...args: Args) => Result;
  readonly events: ServerEvents;
  /**
   * The server behind the handlers, with stubs, assertions, faults and contracts.
   * @example server.webMock.assert.post('/orders').withJSON('sku', 'A1').wasRequestedOnce()
   */
  readonly webMock: WebMock;
}
