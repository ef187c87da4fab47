import { builtin } from '../../platform/load.js';
import { oncePerThread } from '../../platform/node-global.js';
import { isHTTPConnection } from '../../platform/node-internals.js';
import { type Endpoint, endpointOfURL, isWebMock, originOf } from './endpoint.js';
import { decide, type OpenRoute, type Route, rules } from './rules.js';

/** Each route has a port, and a suite that starts an app for each test meets origins without end. */
const MAX_ROUTES = 100;

/** The holds that are in force. The newest takes the requests. */
function holds(): EveryOrigin[] {
  return oncePerThread('every-origin', () => []);
}

export function isEveryOriginHeld(): boolean {
  return holds().length > 0;
}

/** To be called where an endpoint is known to be called over HTTP, before it is decided on. */
export function noteHTTP(endpoint: Endpoint): void {
  holds().at(-1)?.take(endpoint);
}

/**
 * Intercepts each origin as soon as a client is seen to speak HTTP to it, unless a server has asked for that origin by
 * name. Other connections, such as a database's, meet no route.
 */
export class EveryOrigin {
  /** By origin, the oldest first. */
  readonly #routes = new Map<string, Route>();
  readonly #openRoute: OpenRoute;
  readonly #undiciRequests = builtin('node:diagnostics_channel').channel('undici:request:create');

  constructor(openRoute: OpenRoute) {
    this.#openRoute = openRoute;
    for (const older of holds()) older.#closeRoutes();
    holds().push(this);
    rules().watchers.add(this.#onConnection);
    this.#undiciRequests.subscribe(this.#onUndiciRequest);
  }

  take(endpoint: Endpoint): void {
    if (isWebMock(endpoint) || decide(endpoint)?.type === 'route') return;
    // A socket to this port that is still plain will be wrapped in TLS.
    const origin = originOf({ ...endpoint, secure: endpoint.secure || endpoint.port === 443 });
    // During an outage, `decide` does not tell of the route.
    if (rules().routes.has(origin)) return;
    this.#routes.set(origin, this.#openRoute(origin));
    const [oldest] = this.#routes.keys();
    if (this.#routes.size > MAX_ROUTES && oldest !== undefined) this.#closeRoute(oldest);
  }

  end(): void {
    this.#undiciRequests.unsubscribe(this.#onUndiciRequest);
    rules().watchers.delete(this.#onConnection);
    holds().splice(holds().indexOf(this), 1);
    this.#closeRoutes();
  }

  readonly #onConnection = (endpoint: Endpoint, options: object): void => {
    // The port of an app that has stopped may have passed to a WebMock.
    if (isWebMock(endpoint)) this.#closeRoute(originOf(endpoint));
    else if (isWebConnection(endpoint, options)) noteHTTP(endpoint);
  };

  readonly #onUndiciRequest = (message: unknown): void => {
    const { origin, path } = (message as { request: { origin: unknown; path: string } }).request;
    // Any other request is to a proxy, and names its origin when it is written.
    const endpoint = path.startsWith('/') ? endpointOfURL(String(origin)) : undefined;
    if (endpoint) noteHTTP(endpoint);
  };

  #closeRoute(origin: string): void {
    this.#routes.get(origin)?.close();
    this.#routes.delete(origin);
  }

  #closeRoutes(): void {
    for (const origin of this.#routes.keys()) this.#closeRoute(origin);
  }
}

function isWebConnection({ port }: Endpoint, options: object): boolean {
  const { ALPNProtocols: offered } = options as { ALPNProtocols?: unknown };
  const offersHTTP = Array.isArray(offered) && (offered.includes('h2') || offered.includes('http/1.1'));
  return port === 80 || port === 443 || offersHTTP || isHTTPConnection(options);
}
