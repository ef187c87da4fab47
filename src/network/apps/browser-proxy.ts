import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket, TcpSocketConnectOpts } from 'node:net';
import { certificateFor } from '../intercept/authority.js';
import { DIRECT } from '../intercept/client-sockets.js';
import { type Endpoint, endpointOfURL, originOf, withoutBrackets } from '../intercept/endpoint.js';
import type { Outage } from '../intercept/outage.js';
import { reportBlocked, decide } from '../intercept/rules.js';
import { ignore } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { responseOn } from '../server/bare-socket.js';
import { MAX_HEADER_BYTES } from '../server/client-errors.js';
import { ownPorts } from '../server/own-ports.js';
import { openFreePort } from '../server/ports.js';
import { startsTLS } from '../server/starts-tls.js';
import { isAppOfRun } from './current-run.js';
import { needsWebMock } from './listed-origins.js';
import { join, type Leg, lingerAfterAnswer, passOnHandshake, passOnRequest } from './pass-on.js';

/** The test whose browser is using the proxy. */
export interface Visitor {
  readonly id: string;
  isApp(endpoint: Endpoint): boolean;
  /** Why no request may go there, if that is so. */
  objectionTo(endpoint: Endpoint): string | undefined;
  /** Fails the test. */
  report(problem: string): void;
  /** Takes a tunnel to an intercepted origin. */
  serve(socket: Socket, endpoint: Endpoint): void;
  /** Opens a connection whose requests reach the test's server as those to an intercepted origin. */
  connect(endpoint: Endpoint): Socket;
}

/** What the proxy does with the traffic for an endpoint. */
type Way =
  | { readonly type: 'intercept'; readonly visitor: Visitor }
  | { readonly type: 'refuse'; reportAndExplain(): string }
  | { readonly type: 'fail'; carryOut(tcp: Socket): void }
  | { readonly type: 'app' | 'direct' };

/** A tunnel whose requests the proxy reads. */
interface Tunnel {
  readonly endpoint: Endpoint;
  readonly tcp: Socket;
}

// No timeouts, because a test paused in a debugger must find its connections as it left them.
const SERVER = { maxHeaderSize: MAX_HEADER_BYTES, requestTimeout: 0, headersTimeout: 0, noDelay: true };

/**
 * The proxy of one worker's browser contexts. It marks requests to the app, hands those to an intercepted origin to the
 * test's server, and passes the rest on.
 */
export class BrowserProxy {
  readonly url: string;
  visitor: Visitor | undefined;
  readonly #server: Server = builtin('node:http').createServer(SERVER);
  /** Each TCP connection, with where it leads and the kind of rule that held for that when it was opened. */
  readonly #connections = new Map<Socket, { endpoint: Endpoint; rule: string | undefined }>();
  readonly #tunnels = new WeakMap<Socket, Tunnel>();

  constructor() {
    this.#server.maxHeadersCount = 0;
    this.#server.on('request', (request: IncomingMessage, response: ServerResponse) => {
      lingerAfterAnswer(request.socket);
      const leg = this.#nextLeg(request, () => response);
      if (leg) passOnRequest(request, response, leg, () => this.#tcpUnder(request.socket).resetAndDestroy());
    });
    this.#server.on('upgrade', (request: IncomingMessage, socket: Socket, early: Buffer) => {
      const leg = this.#nextLeg(request, () => responseOn(request, socket));
      if (leg) passOnHandshake(request, socket, early, leg);
    });
    this.#server.on('connect', ({ url }: IncomingMessage, socket: Socket, early: Buffer) => {
      const endpoint = endpointOfURL(`http://${url}`);
      socket.unshift(early);
      if (endpoint) this.#openTunnel(socket, endpoint);
      else socket.destroy();
    });
    const port = openFreePort(this.#server);
    this.#server.unref();
    ownPorts().set(port, '127.0.0.1');
    this.url = `http://127.0.0.1:${port}`;
  }

  /** Closes the connections that would now lead elsewhere. The browser opens new ones. */
  dropStale(): void {
    for (const [socket, { endpoint, rule }] of this.#connections)
      if (decide(endpoint)?.type !== rule) socket.destroy();
  }

  #wayTo(endpoint: Endpoint): Way {
    const { visitor } = this;
    const decision = decide(endpoint);
    if (decision?.type === 'outage') return { type: 'fail', carryOut: (tcp) => failBy(decision.outage, tcp) };
    if (decision?.type === 'block') {
      const reportAndExplain = (): string => reportBlocked(decision.blocks, endpoint).message;
      if (!visitor) return { type: 'refuse', reportAndExplain };
      return {
        type: 'fail',
        carryOut(tcp) {
          reportAndExplain();
          tcp.resetAndDestroy();
        },
      };
    }
    if (decision && visitor) return { type: 'intercept', visitor };
    if (decision) return { type: 'refuse', reportAndExplain: () => needsWebMock(originOf(endpoint)) };

    const objection = visitor?.objectionTo(endpoint);
    if (objection === undefined)
      return { type: (visitor?.isApp(endpoint) ?? isAppOfRun(endpoint)) ? 'app' : 'direct' };
    return {
      type: 'refuse',
      reportAndExplain() {
        visitor?.report(objection);
        return objection;
      },
    };
  }

  /** Where a request goes from here. Nothing, if the proxy has dealt with it. */
  #nextLeg(request: IncomingMessage, respond: () => ServerResponse): Leg | undefined {
    const tcp = this.#tcpUnder(request.socket);
    const endpoint = this.#tunnels.get(request.socket)?.endpoint ?? endpointOfURL(request.url ?? '');
    if (!endpoint) {
      tcp.destroy();
      return undefined;
    }
    this.#track(tcp, endpoint);
    const way = this.#wayTo(endpoint);
    switch (way.type) {
      case 'intercept':
        return { far: way.visitor.connect(endpoint) };
      case 'app':
        return { far: dial(endpoint), mark: this.visitor?.id };
      case 'direct':
        return { far: dial(endpoint) };
      case 'fail':
        way.carryOut(tcp);
        return undefined;
      case 'refuse':
        respond()
          .writeHead(502, { 'Content-Type': 'text/plain; charset=utf-8', Connection: 'close' })
          .end(`${way.reportAndExplain()}\n`);
        return undefined;
    }
  }

  /** WebSockets, https and Playwright's `request` fixture all come in tunnels. */
  #openTunnel(tcp: Socket, endpoint: Endpoint): void {
    this.#track(tcp, endpoint);
    const way = this.#wayTo(endpoint);
    if (way.type === 'fail') return way.carryOut(tcp);
    tcp.write('HTTP/1.1 200 Connection established\r\n\r\n');
    if (way.type === 'intercept') way.visitor.serve(tcp, endpoint);
    else if (way.type === 'direct') join(tcp, dial(endpoint));
    else tcp.once('readable', () => this.#readRequestsIn(tcp, endpoint));
  }

  /** A request to the app needs its mark, and a browser shows a refusal's text only if the origin seems to send it. */
  #readRequestsIn(tcp: Socket, endpoint: Endpoint): void {
    const first = tcp.read() as Buffer | null;
    if (!first) {
      tcp.destroy();
      return;
    }
    tcp.unshift(first);
    const secure = startsTLS(first);
    const inner = secure ? answerTLS(tcp, endpoint) : tcp;
    this.#tunnels.set(inner, { endpoint: { ...endpoint, secure }, tcp });
    this.#server.emit('connection', inner);
  }

  #tcpUnder(socket: Socket): Socket {
    return this.#tunnels.get(socket)?.tcp ?? socket;
  }

  #track(tcp: Socket, endpoint: Endpoint): void {
    if (!this.#connections.has(tcp))
      tcp.on('error', ignore).once('close', () => this.#connections.delete(tcp));
    this.#connections.set(tcp, { endpoint, rule: decide(endpoint)?.type });
  }
}

function failBy(outage: Outage, tcp: Socket): void {
  if (outage.how === 'hang') return outage.hangAttempt(tcp);
  outage.failAttempt();
  tcp.resetAndDestroy();
}

function answerTLS(tcp: Socket, { host }: Endpoint): Socket {
  const { TLSSocket } = builtin('node:tls');
  return new TLSSocket(tcp, { isServer: true, ...certificateFor(withoutBrackets(host)) }).on('error', ignore);
}

function dial({ host, port, secure }: Endpoint): Socket {
  // A browser takes any name beneath localhost for loopback.
  const name = host.endsWith('.localhost') ? 'localhost' : withoutBrackets(host);
  const options = { host: name, port, noDelay: true, [DIRECT]: true } as TcpSocketConnectOpts;
  // The app is the user's own, and the browser checks no certificates either.
  if (secure) return builtin('node:tls').connect({ ...options, rejectUnauthorized: false });
  return builtin('node:net').connect(options);
}
