import type { AddressInfo, Socket, TcpSocketConnectOpts } from 'node:net';
import { certificateFor } from '../intercept/authority.js';
import { DIRECT } from '../intercept/client-sockets.js';
import { type Endpoint, endpointOfURL, withoutBrackets } from '../intercept/endpoint.js';
import { blockError, decide } from '../intercept/rules.js';
import { ignore } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { listenAtOnce } from '../../platform/node-internals.js';
import { ownPorts } from '../server/own-ports.js';
import { MARK } from './run-folder.js';

/** The test whose browser is using the proxy. */
export interface Visitor {
  readonly id: string;
  isApp(endpoint: Endpoint): boolean;
  /** Why no request may go there, if that is so. */
  objectionTo(endpoint: Endpoint): string | undefined;
  /** Takes a socket for an intercepted origin. */
  serve(socket: Socket, endpoint: Endpoint): void;
}

const MAX_HEAD = 1024 * 1024;
const TLS_HANDSHAKE = 0x16;

/**
 * The proxy of one worker's browser contexts. It marks requests to the app, hands those to an intercepted origin to the
 * test's server, and passes the rest on. A plain connection carries one request, so that only its first head is read.
 */
export class BrowserProxy {
  readonly url: string;
  visitor: Visitor | undefined;
  readonly #listener = builtin('node:net').createServer({ noDelay: true, allowHalfOpen: true });
  /** Each with where it leads, and the kind of rule that held for that when it was opened. */
  readonly #connections = new Map<Socket, { endpoint: Endpoint; rule: string | undefined } | undefined>();

  constructor() {
    listenAtOnce(
      this.#listener.on('connection', (socket) => this.#accept(socket)),
      0,
    );
    const { port } = this.#listener.unref().address() as AddressInfo;
    ownPorts().set(port, '127.0.0.1');
    this.url = `http://127.0.0.1:${port}`;
  }

  /** Closes the connections that would now lead elsewhere. The browser opens new ones. */
  dropStale(): void {
    for (const [socket, use] of this.#connections)
      if (use && decide(use.endpoint)?.type !== use.rule) socket.destroy();
  }

  close(): void {
    ownPorts().delete((this.#listener.address() as AddressInfo).port);
    this.#listener.close();
    for (const socket of this.#connections.keys()) socket.destroy();
  }

  #accept(socket: Socket): void {
    this.#connections.set(socket, undefined);
    socket.on('error', ignore).once('close', () => this.#connections.delete(socket));
    readHead(socket, (head) => {
      const [, method, target = ''] = /^(\S+) (\S+)/.exec(head) ?? [];
      const isTunnel = method === 'CONNECT';
      const endpoint = endpointOfURL(isTunnel ? `http://${target}` : target);
      if (endpoint) this.#lead(socket, endpoint, isTunnel ? undefined : head);
      else socket.destroy();
    });
  }

  /** With no `head`, the client is waiting for a tunnel. */
  #lead(socket: Socket, endpoint: Endpoint, head: string | undefined): void {
    const { visitor } = this;
    const decision = decide(endpoint);
    this.#connections.set(socket, { endpoint, rule: decision?.type });
    if (decision?.type === 'block') blockError(decision.blocks, endpoint);
    if (decision?.type === 'outage' && decision.outage.how === 'hang') return;
    const objection = decision ? undefined : visitor?.objectionTo(endpoint);
    if (objection !== undefined)
      socket.end(
        `HTTP/1.1 502 Bad Gateway\r\nContent-Type: text/plain\r\nConnection: close\r\n\r\n${objection}\n`,
      );
    else if (decision && decision.type !== 'route') socket.resetAndDestroy();
    else this.#open(socket, endpoint, head, decision !== undefined);
  }

  #open(socket: Socket, endpoint: Endpoint, head: string | undefined, isIntercepted: boolean): void {
    const { visitor } = this;
    const mark = !isIntercepted && visitor?.isApp(endpoint) ? visitor.id : undefined;
    if (head === undefined) socket.write('HTTP/1.1 200 Connection established\r\n\r\n');
    else socket.unshift(forOrigin(head, mark));
    if (isIntercepted && visitor) visitor.serve(socket, endpoint);
    else if (head === undefined && mark !== undefined) markInTunnel(socket, endpoint, mark);
    else join(socket, builtin('node:net').connect(directTo(endpoint)));
  }
}

/** WebSockets, https and Playwright's `request` fixture all come in tunnels. */
function markInTunnel(socket: Socket, endpoint: Endpoint, mark: string): void {
  socket.once('readable', () => {
    const first = socket.read() as Buffer | null;
    socket.unshift(first ?? Buffer.alloc(0));
    const tls = first?.[0] === TLS_HANDSHAKE ? builtin('node:tls') : undefined;
    const near = tls
      ? new tls.TLSSocket(socket, { isServer: true, ...certificateFor(withoutBrackets(endpoint.host)) })
      : socket;
    readHead(near.on('error', ignore), (head) => {
      near.unshift(forOrigin(head, mark));
      // The app is the user's own, and the browser checks no certificates either.
      join(
        near,
        tls
          ? tls.connect({ ...directTo(endpoint), rejectUnauthorized: false })
          : builtin('node:net').connect(directTo(endpoint)),
      );
    });
  });
}

/** Calls back with the lines before the first empty one, and leaves the rest to be read. */
function readHead(socket: Socket, done: (head: string) => void, earlier = Buffer.alloc(0)): void {
  socket.once('readable', () => {
    const more = socket.read() as Buffer | null;
    const bytes = Buffer.concat([earlier, more ?? Buffer.alloc(0)]);
    const end = bytes.indexOf('\r\n\r\n');
    if (end >= 0) {
      socket.unshift(bytes.subarray(end + 4));
      done(bytes.toString('latin1', 0, end));
    } else if (more && bytes.length < MAX_HEAD) readHead(socket, done, bytes);
    else socket.destroy();
  });
}

/** The head as its origin expects it. */
function forOrigin(head: string, mark: string | undefined): Buffer {
  const [first = '', ...lines] = head.split('\r\n');
  const upgrades = lines.some((line) => /^upgrade:/i.test(line));
  const kept = lines.filter((line) => !/^proxy-/i.test(line) && (upgrades || !/^connection:/i.test(line)));
  const added = [
    ...(upgrades ? [] : ['Connection: close']),
    ...(mark === undefined ? [] : [`${MARK}: ${mark}`]),
  ];
  return Buffer.from(
    [first.replace(/^(\S+) \w+:\/\/[^/]*/, '$1 '), ...kept, ...added, '', ''].join('\r\n'),
    'latin1',
  );
}

function directTo({ host, port }: Endpoint): TcpSocketConnectOpts {
  // A browser takes any name beneath localhost for loopback.
  const name = host.endsWith('.localhost') ? 'localhost' : withoutBrackets(host);
  return { host: name, port, noDelay: true, [DIRECT]: true } as TcpSocketConnectOpts;
}

function join(near: Socket, far: Socket): void {
  far.on('error', () => near.destroy());
  near.once('close', () => far.destroy());
  near.pipe(far).pipe(near);
}
