import type { Site } from '../../platform/call-site.js';
import { oncePerThread } from '../../platform/node-global.js';
import { originCovers } from '../../platform/origin.js';
import { variableNaming } from '../../platform/proxy-variables.js';
import type { ClientSockets } from './client-sockets.js';
import { addressOf, type Endpoint, endpointOfURL, isWebMock, originOf } from './endpoint.js';
import type { Outage } from './outage.js';

/** Where a relay carries messages. */
export interface Destination {
  /** On 127.0.0.1. */
  readonly port: number;
  /** What to send before the first message. */
  readonly preamble: string;
}

/** In a process whose requests are answered elsewhere: says where, for each request and not for each connection. */
export interface Forwarding {
  /** `request` is what the client keeps of it, if that is known. */
  destinationOf(request: object | undefined, endpoint: Endpoint): Destination;
  /** An HTTP/2 stream cannot be relayed, so it goes to the route itself, with these headers added. */
  headersOfStream(): Record<string, string>;
}

/** Where an intercepted origin's connections go. */
export interface Route {
  /** On 127.0.0.1. */
  readonly port: number;
  readonly sockets: ClientSockets;
  readonly forwarding: Forwarding | undefined;
  /** Tells the test of a request that could not be led here. */
  report(message: string): void;
  /** Whether a wildcard has opened it, which it does again when it is needed. */
  readonly isByWildcard: boolean;
  close(): void;
}

/** Opens the route for an origin that a wildcard covers. */
export type OpenRoute = (origin: string) => Route;

export interface Block {
  allows(endpoint: Endpoint): boolean;
  /** The cause and the fix, if they are not the usual ones. */
  explain?: (origin: string) => string;
  report(message: string): void;
}

/** `options` are those of `connect`. */
export type Watcher = (endpoint: Endpoint, options: object) => void;

export interface Rules {
  /** By `keyOf` the origin. */
  readonly routes: Map<string, Route>;
  readonly wildcards: Map<string, OpenRoute>;
  readonly outages: Set<Outage>;
  readonly blocks: Set<Block>;
  /** Called before a connection is decided on, and so able to add rules for it. */
  readonly watchers: Set<Watcher>;
  /** What was decided for the requests that were on their way when a rule ended, by the client's own object for each. */
  readonly kept: Map<object, Verdict>;
  /** For each origin or wildcard that a server has asked for, by `keyOf` it, where that was. */
  readonly declaredAt: Map<string, Site>;
  /** The servers that have made rules from within a test file's sandbox. */
  readonly sandboxed: Set<{ hasFileEnded(): boolean; stop(): void }>;
}

export type Decision =
  | { readonly type: 'route'; readonly route: Route }
  | { readonly type: 'outage'; readonly outage: Outage }
  | { readonly type: 'block'; readonly blocks: readonly Block[] };

/** The rule that applies to a message, and the endpoint that it applies for. */
export interface Verdict {
  readonly decision: Decision;
  readonly endpoint: Endpoint;
}

/** What all the servers of this thread have asked for. */
export function rules(): Rules {
  return oncePerThread('connection-rules', () => ({
    routes: new Map(),
    wildcards: new Map(),
    outages: new Set(),
    blocks: new Set(),
    watchers: new Set(),
    kept: new Map(),
    declaredAt: new Map(),
    sandboxed: new Set(),
  }));
}

export function hasRules(): boolean {
  const { routes, wildcards, outages, blocks, watchers, kept } = rules();
  return routes.size + wildcards.size + outages.size + blocks.size + watchers.size + kept.size > 0;
}

export function keyOf(origin: string): string {
  const endpoint = endpointOfURL(origin);
  return endpoint ? originOf(endpoint) : origin;
}

/** The origin's own route, or else that of the narrowest wildcard that covers it. */
function routeFor(origin: string): Route | undefined {
  const { routes, wildcards } = rules();
  const route = routes.get(origin);
  if (route || wildcards.size === 0) return route;
  const covering = [...wildcards].filter(([wildcard]) => originCovers(wildcard, origin));
  const [narrowest] = covering.sort(([a], [b]) => b.length - a.length);
  return narrowest?.[1](origin);
}

/** Closes the routes that wildcards have opened within this origin, so that each is decided anew. */
export function closeWildcardRoutes(within: string): void {
  for (const [origin, route] of rules().routes) {
    if (route.isByWildcard && originCovers(within, origin)) route.close();
  }
}

/** Whether a server has asked for this very origin or wildcard. */
export function isHeld(origin: string): boolean {
  return rules().declaredAt.has(origin);
}

/** Ends the rules that a test file has left behind, so that they do not affect the next one. */
export function endRulesOfFinishedFiles(): void {
  const { sandboxed } = rules();
  for (const owner of sandboxed) if (owner.hasFileEnded() && sandboxed.delete(owner)) owner.stop();
}

/** What becomes of a connection. Nothing, if it is none of ours. */
export function decide(endpoint: Endpoint): Decision | undefined {
  endRulesOfFinishedFiles();
  const { outages, blocks } = rules();
  const outage = [...outages].findLast((it) => it.appliesTo(endpoint));
  if (outage) return { type: 'outage', outage };
  // A plain socket may yet be wrapped in TLS. If it is not, the route refuses it.
  const route = routeFor(originOf(endpoint)) ?? routeFor(originOf({ ...endpoint, secure: true }));
  if (route) return { type: 'route', route };
  const refusing = isWebMock(endpoint) ? [] : [...blocks].filter((block) => !block.allows(endpoint));
  return refusing.length > 0 ? { type: 'block', blocks: refusing } : undefined;
}

export function isForwarded(decision: Decision): boolean {
  return decision.type === 'route' && decision.route.forwarding !== undefined;
}

/** Tells each test that asked for a block, and gives the error for the client. */
export function reportBlocked(blocks: readonly Block[], endpoint: Endpoint): Error {
  const address = addressOf(endpoint);
  const origin = originOf({ ...endpoint, secure: endpoint.secure || endpoint.port === 443 });
  const message =
    explainProxy(address) ??
    blocks.find(({ explain }) => explain)?.explain?.(origin) ??
    `blockNetwork refused a connection to ${address}. To stub it, call webMock.intercept('${origin}'); ` +
      `to let it through, blockNetwork({ allow: ['${address}'] }).`;
  for (const report of new Set(blocks.map((block) => block.report))) report(message);
  return Object.assign(new Error(message), { code: 'ERR_WEBMOCKS_BLOCKED' });
}

/** A client that dials a proxy wants another host, so the usual advice would have the user intercept the proxy. */
function explainProxy(address: string): string | undefined {
  const variable = variableNaming(address);
  return (
    variable &&
    `blockNetwork refused a connection to ${address}, which is the proxy in ${variable}. ` +
      `Add 127.0.0.1 and the intercepted hosts to NO_PROXY, or unset ${variable} for the tests.`
  );
}
