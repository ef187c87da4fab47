import type { Socket } from 'node:net';
import { isWildcard } from '../../platform/origin.js';
import type { Undo } from '../../platform/undo.js';
import type { Receiver } from '../server/receiver.js';
import { ClientSockets } from './client-sockets.js';
import { endpointOfURL } from './endpoint.js';
import { openPort, OriginServer, type Port } from './origin-server.js';
import { closeWildcardRoutes, type Forwarding, keyOf, type Route, rules } from './rules.js';

/** The routes by which intercepted origins lead to one server, and the ports behind them. */
export class Routes {
  readonly #own = new WeakSet<Route>();
  /** A route's port stays open after its end, for the requests that were begun before that. */
  readonly #ports = new Set<Port>();
  /** The clients of each route whose port is open, by that port. */
  readonly #clients = new Map<number | undefined, ClientSockets>();
  readonly #receiver: Receiver;
  readonly #forwarding: Forwarding | undefined;

  constructor(receiver: Receiver, forwarding: Forwarding | undefined) {
    this.#receiver = receiver;
    this.#forwarding = forwarding;
  }

  has(route: Route): boolean {
    return this.#own.has(route);
  }

  /** The client's end of a connection that a route has led here. */
  clientOf({ localPort, remotePort }: Socket): Socket | undefined {
    return this.#clients.get(localPort)?.from(remotePort);
  }

  unrefClients(): void {
    for (const sockets of this.#clients.values()) sockets.unrefAll();
  }

  /** Has `closePorts` also close a port that belongs to no route. */
  addPort(port: Port): void {
    this.#ports.add(port);
  }

  closePorts(): void {
    for (const port of this.#ports) this.#closePort(port);
  }

  /** Leads an origin here. For one with a wildcard, a route is opened when a client first dials an origin that it covers. */
  hold(origin: string, report: Route['report']): Undo {
    const key = keyOf(origin);
    closeWildcardRoutes(key);
    if (!isWildcard(origin)) return this.open(origin, report, false).close;

    const opened: Route[] = [];
    rules().wildcards.set(key, (covered) => {
      const route = this.open(covered, report, true);
      opened.push(route);
      return route;
    });
    return () => {
      rules().wildcards.delete(key);
      for (const route of opened) route.close();
    };
  }

  open(origin: string, report: Route['report'], isByWildcard: boolean): Route {
    const receiver = this.#receiver;
    const key = keyOf(origin);
    const { host: name, secure } = endpointOfURL(origin)!;
    const originFor = (isSecure: boolean): string | undefined => (isSecure || !secure ? origin : undefined);
    const server = new OriginServer({ name, originFor, asksForCertificate: true }, receiver);
    const listener = openPort(receiver, (socket) => server.accept(socket));
    this.#ports.add(listener);
    const route: Route = {
      port: listener.port,
      sockets: new ClientSockets(),
      forwarding: this.#forwarding,
      report,
      isByWildcard,
      close: () => {
        if (rules().routes.get(key) !== route) return;
        rules().routes.delete(key);
        server.beginClosing();
        receiver.drain(
          listener.port,
          route.sockets.retire(() => this.#closePort(listener)),
        );
      },
    };
    rules().routes.set(key, route);
    this.#own.add(route);
    this.#clients.set(route.port, route.sockets);
    return route;
  }

  #closePort(port: Port): void {
    if (this.#ports.delete(port)) this.#clients.delete(port.port);
    port.close();
  }
}
