import type { ClientRequest, IncomingMessage, ServerResponse } from 'node:http';
import type { ClientHttp2Session } from 'node:http2';
import type { Server, Socket } from 'node:net';
import type { ConnectionOptions, TLSSocket } from 'node:tls';
import { builtin } from './load.js';
import { oncePerThread } from './node-global.js';

// Every member of Node's that its documentation does not promise is used from here alone.

interface Handle {
  reading: boolean;
  readStop(): void;
  close(): void;
  verifyError?: () => unknown;
}

type Inside = Socket & {
  _handle?: Handle | null;
  _host?: string | null;
  _httpMessage?: ServerResponse;
  _parent?: Socket | null;
  server?: Server | null;
};

/** The method through which every write to a socket passes, a second time if it had to wait to connect. */
export const WRITE = '_writeGeneric';
export type Write = (
  this: Socket,
  several: boolean,
  data: unknown,
  encoding: BufferEncoding,
  done: (error?: Error | null) => void,
) => void;

/** The method that begins a client's TLS handshake. */
export const START_TLS = '_start';

/** A method that every socket calls as it is made, and so before it can connect. */
export const ON_CREATION = '_undestroy';

/** The method that every request of `node:http` calls when its head is fixed. */
export const STORE_HEADER = '_storeHeader';

/** Whether the options of `connect` come from a request of `node:http`, which passes its own along. */
export function isHTTPConnection(options: object): boolean {
  return '_agentKey' in options || '_defaultAgent' in options || 'defaultPort' in options;
}

export function otherRuntime(): string | undefined {
  return ['bun', 'deno'].find((name) => name in process.versions);
}

export function missingMember(name: string): Error {
  const runtime = otherRuntime() ?? `Node ${process.versions.node}`;
  return new Error(
    `webmocks cannot take over connections on ${runtime}, which has no ${name}. ` +
      'Update webmocks, or point the client at webMock.baseURL.',
  );
}

/**
 * Throws unless this Node has the fields that are read below. Such a field is often empty, so its absence would pass for
 * "no request" or "no host", and a request would escape in silence. A missing method shows when it is patched.
 */
export function requireSocketFields(): void {
  oncePerThread('socket-fields', () => {
    const socket = new (builtin('node:net').Socket)();
    const message = new (builtin('node:http').ServerResponse)({ method: 'GET' } as IncomingMessage);
    message.assignSocket(socket);
    const missing = ['_handle', '_host', '_httpMessage', '_parent', 'server'].find(
      (name) => !(name in socket),
    );
    if (missing) throw missingMember(`net.Socket#${missing}`);
    if (!('_header' in message)) throw missingMember('http.OutgoingMessage#_header');
    return true;
  });
}

/**
 * Binds a server to 127.0.0.1 before it returns, where `listen` would first ask `dns`. A port that cannot be had is the
 * server's `error` event. Returns false if this Node has no way to do it.
 */
export function listenAtOnce(listener: Server, port: number): boolean {
  if (listenOnBoundSocket(listener, port)) return true;
  const { _listen2: bind } = listener as { _listen2?: (host: string, port: number, family: 4) => void };
  bind?.call(listener, '127.0.0.1', port, 4);
  return bind !== undefined;
}

/** The public way, which Node 24.21 and 26 have. */
function listenOnBoundSocket(listener: Server, port: number): boolean {
  const { BoundSocket } = builtin('node:net') as { BoundSocket?: new (address: object) => object };
  if (!BoundSocket) return false;
  try {
    listener.listen(new BoundSocket({ host: '127.0.0.1', port }));
  } catch (error) {
    // Bun has the class, and throws that it is not implemented.
    if ((error as NodeJS.ErrnoException).syscall !== 'bind') return false;
    listener.emit('error', error);
  }
  return true;
}

/** Has an HTTP server go on answering a client that has closed its own side. Without this, such a client loses its connection. */
export function allowHalfOpenClients(listener: Server): void {
  Object.assign(listener, { httpAllowHalfOpen: true });
}

/** The response that is being written to a server's socket. */
export function responseUnderWay(socket: Socket): ServerResponse | undefined {
  return (socket as Inside)._httpMessage;
}

/** The request that `node:http` has given a client's socket. */
export function requestUnderWay(socket: Socket): ClientRequest | undefined {
  return (socket as { _httpMessage?: ClientRequest | null })._httpMessage ?? undefined;
}

/** The head of a request of `node:http`, once it has one. */
export function headOf(request: ClientRequest): string {
  return (request as { _header?: string | null })._header ?? '';
}

/** Whether a client of undici, of any version, is using the socket. */
export function isUndiciSocket(socket: Socket): boolean {
  return symbolOn(socket, 'reset') !== undefined && symbolOn(socket, 'writing') !== undefined;
}

/** Whether undici has a socket, and no request on it. It unreferences the socket only a moment later. */
export function isBetweenRequests(socket: Socket): boolean {
  const client = underSymbol(socket, 'client') as object | null | undefined;
  const running = client ? underSymbol(client, 'running index') : undefined;
  return client ? running !== undefined && running === underSymbol(client, 'pending index') : false;
}

/** Whether undici has a request for a socket that it has yet to write. Since Node 24.21 it first waits for a turn. */
export function hasUnwrittenRequest(socket: Socket): boolean {
  const client = underSymbol(socket, 'client') as object | null | undefined;
  if (!client || !isBetweenRequests(socket)) return false;
  const queue = underSymbol(client, 'queue') as unknown[] | undefined;
  return (queue?.length ?? 0) > Number(underSymbol(client, 'pending index'));
}

/** Has the client close a socket after the exchange at hand. False if it is no client that is known, or has none. */
export function forbidReuse(socket: Socket): boolean {
  const request = requestUnderWay(socket);
  if (request) request.shouldKeepAlive = false;
  const reset = symbolOn(socket, 'reset');
  // After an upgrade, undici has taken its parser away.
  const isUndici = reset !== undefined && Boolean(underSymbol(socket, 'parser'));
  if (isUndici) Reflect.set(socket, reset, true);
  return request !== undefined || isUndici;
}

/** The origin that an HTTP/2 session was made for. */
export function originOfSession(session: ClientHttp2Session): string | undefined {
  const protocol = underSymbol(session, 'protocol');
  const authority = underSymbol(session, 'authority');
  return typeof protocol === 'string' && typeof authority === 'string'
    ? `${protocol}//${authority}`
    : undefined;
}

/** Gives the arguments of `Socket#connect` in one form. Node's own callers pass them so already, in an array. */
export function connectArgumentsReader(): (args: unknown[]) => [options: object, callback: unknown] {
  const { _normalizeArgs: normalise } = builtin('node:net') as { _normalizeArgs?: (args: unknown) => never };
  if (!normalise) throw missingMember('net._normalizeArgs');
  return (args) => (Array.isArray(args[0]) ? (args[0] as never) : normalise(args));
}

/** The host and port that a client's socket was asked for. Nothing for a pipe, or for a server's socket. */
export function dialledBy(socket: Socket): { host: string; port: number } | undefined {
  const { _host, _parent, server } = socket as Inside;
  if (server ?? (_parent as Inside | undefined)?.server) return undefined;
  // Under a tunnel, only these options know the far end.
  const options = tlsOptionsOf(socket);
  const host = options?.host ?? _host ?? socket.remoteAddress;
  const port = options?.port ?? socket.remotePort;
  return host && port ? { host, port: Number(port) } : undefined;
}

/** The socket that a TLS socket was wrapped around. */
export function socketUnder(socket: Socket): Socket | null | undefined {
  return (socket as Inside)._parent;
}

/** Makes the check that follows a handshake pass: that of the chain, and the client's own of the name. */
export function waiveCertificateCheck(socket: TLSSocket): void {
  const handle = (socket as Inside)._handle;
  const options = tlsOptionsOf(socket);
  if (!handle?.verifyError) {
    socket.destroy(missingMember('verifyError on a TLS handle'));
    return;
  }
  handle.verifyError = () => null;
  if (options) options.checkServerIdentity = () => undefined;
}

/** The pieces of one call of `WRITE`, as bytes or as text in an encoding. */
export function piecesWritten(
  several: boolean,
  data: unknown,
  encoding: BufferEncoding,
): { chunk: Buffer | string; encoding: BufferEncoding }[] {
  return several ? (data as never) : [{ chunk: data as Buffer | string, encoding }];
}

/** Hears no more from the socket's peer, until the socket's own `_read` is called again. */
export function stopReading(socket: Socket): void {
  const handle = (socket as Inside)._handle;
  if (!handle?.reading) return;
  handle.reading = false;
  handle.readStop();
}

/** Puts `socket` on the connection of `other`. TLS that is later wrapped around a socket takes its handle. */
export function adoptConnection(socket: Socket, other: Socket): void {
  (socket as Inside)._handle?.close();
  (socket as Inside)._handle = (other as Inside)._handle;
}

/** Whether any HTTP/2 session can exist yet. Only for the Nodes that are too old to tell of a stream on a channel. */
export function isHTTP2Loaded(): boolean {
  const { moduleLoadList } = process as { moduleLoadList?: string[] };
  return moduleLoadList?.includes('NativeModule http2') ?? true;
}

/** Whether undici, of any version, has made an HTTP/2 session. */
export function isUndiciSession(session: object): boolean {
  return symbolOn(session, 'client') !== undefined;
}

/** Node exports no class of sessions, so one is made on a stream that leads nowhere. */
export function sessionPrototype(): object {
  return oncePerThread('http2-session', () => {
    // Node wraps a stream without such a handle in one of its own, which test runners report as a leak.
    const nowhere = Object.assign(new (builtin('node:stream').PassThrough)(), {
      connecting: true,
      _handle: { isStreamBase: true },
    });
    const session = builtin('node:http2').connect('http://localhost', { createConnection: () => nowhere });
    if (!socketOfSession(session)) throw missingMember('socket on an HTTP/2 session');
    if (!originOfSession(session)) throw missingMember('origin on an HTTP/2 session');
    return Object.getPrototypeOf(session) as object;
  });
}

/** The socket itself, where `session.socket` is a guard that refuses `destroy`. */
export function socketOfSession(session: ClientHttp2Session): Socket | undefined {
  return underSymbol(session, 'socket') as Socket | undefined;
}

/** Whether this is an `Agent` of undici that was given no setting, as Node's own for `fetch` is. */
export function isPlainAgent(dispatcher: object): boolean {
  const options = underSymbol(dispatcher, 'options');
  const factory = underSymbol(dispatcher, 'factory') as { name: string } | undefined;
  return (
    dispatcher.constructor.name === 'Agent' &&
    !builtin('node:util').types.isProxy(dispatcher) &&
    !Object.hasOwn(dispatcher, 'dispatch') &&
    !underSymbol(dispatcher, 'maxRedirections') &&
    factory?.name === 'defaultFactory' &&
    Object.values(options ?? { unknown: true }).every((value) => value === undefined || value === Infinity)
  );
}

function tlsOptionsOf(socket: Socket): ConnectionOptions | undefined {
  if (!(socket as TLSSocket).encrypted) return undefined;
  return underSymbol(socket, 'connect-options') as ConnectionOptions | undefined;
}

function underSymbol(object: object, description: string): unknown {
  const key = symbolOn(object, description);
  return key && Reflect.get(object, key);
}

/** The symbol that was last found for each description. Every write to a socket looks for several. */
const foundSymbols = new Map<string, symbol>();

/** undici describes a symbol as `'running index'`, and Node as `'socket'` or `'kSocket'`, by version. */
function symbolOn(object: object, description: string): symbol | undefined {
  const known = foundSymbols.get(description);
  if (known && Object.hasOwn(object, known)) return known;
  const inNodesStyle = nodeSpellings.get(description) ?? spellAsNode(description);
  const found = Object.getOwnPropertySymbols(object).find(
    (symbol) => symbol.description === description || symbol.description === inNodesStyle,
  );
  if (found) foundSymbols.set(description, found);
  return found;
}

/** A symbol that an object lacks is looked for each time, so its description is spelt only once. */
const nodeSpellings = new Map<string, string>();

function spellAsNode(description: string): string {
  const spelling = `k${description.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase())}`;
  nodeSpellings.set(description, spelling);
  return spelling;
}

/**
 * A class for a server's requests, of which only those that `accepts` leave HTTP. With a listener for
 * `upgrade`, Node 20 would hand over the socket for any offer, such as `Upgrade: h2c`, and not read its body.
 */
export function messageClassUpgrading(
  accepts: (message: IncomingMessage) => boolean,
): typeof IncomingMessage {
  return class extends builtin('node:http').IncomingMessage {
    /** Node says that there is an offer before it sets the headers, so the decision waits until it is asked for. */
    declare upgrading: boolean | 'offered';

    get upgrade(): boolean {
      if (this.upgrading === 'offered') this.upgrading = accepts(this);
      return this.upgrading;
    }

    set upgrade(offered: boolean) {
      this.upgrading = offered ? 'offered' : false;
    }
  };
}
