import type { WebSocket } from 'ws';
import type { Scope } from '../../core/assertions/assertion.js';
import type { Core } from '../../core/dispatch/core.js';
import { Dispatcher } from '../../core/dispatch/dispatcher.js';
import { Listeners } from '../../core/dispatch/listeners.js';
import { History } from '../../core/history/history.js';
import type { Condition } from '../../core/matching/condition.js';
import { ANY_PATH } from '../../core/matching/path-pattern.js';
import { RequestPattern } from '../../core/matching/request-pattern.js';
import type { Callable, Site } from '../../platform/call-site.js';

import { describeRequest, describeTarget } from '../../core/reporting/describe.js';
import type { ServerState } from '../../core/reporting/server-state.js';
import { asResponseBody, describeStub, stubCountReport } from '../../core/reporting/stub-report.js';
import { assemble } from '../../core/reporting/text.js';
import { NO_BYTES, type RequestRecord } from '../../http/request/request-record.js';
import type { StubHandle } from '../../http/request/web-mock-request.js';
import { plainText, type ResponseWriter, type Upgrade } from '../../http/response/response-writer.js';
import type { Action, StubEntry } from '../../core/stubs/stub-entry.js';
import { StubRegistry } from '../../core/stubs/stub-registry.js';
import { completeHandshake, declareProtocol, handshakeConditions, MAX_PIECES } from './handshake.js';
import { messageRecord } from './message.js';
import { NOWHERE } from './replies.js';
import { Socket } from './socket.js';

/** The close codes that `ws` sends, where that is not 1002. */
const CLOSE_CODES = [
  [/LENGTH$/, 1009],
  [/UTF8$/, 1007],
  [/TOO_MANY/, 1008],
] as const;

/** What stands behind one `toAcceptWebSocket()`: its sockets, and a server in small for their messages. */
export class Endpoint implements Action, Scope {
  readonly name = 'WebSocket';
  readonly instead = 'A WebSocket has no response to describe.';
  readonly conditions: Condition[];
  readonly state: ServerState;
  readonly verifier: Scope['verifier'];
  readonly waits: Scope['waits'];
  readonly stubs = new StubRegistry(
    (entry) => this.#handleFor(entry),
    () => this.#core.stubs.isDeclaringDefaults(),
  );
  /** The sockets that have not closed, oldest first. */
  readonly #sockets = new Set<Socket>();
  readonly #openCallbacks: { callback: (socket: Socket) => unknown; site: Site }[] = [];
  readonly #watchers = new Set<(socket: Socket) => void>();
  readonly #dispatcher: Dispatcher;
  readonly #protocol: string | undefined;
  readonly #endAll = (): void => {
    for (const socket of this.#sockets) socket.terminate();
    this.#sockets.clear();
  };
  readonly #entry: StubEntry;
  readonly #core: Core;

  constructor(entry: StubEntry, options: unknown, core: Core) {
    this.#entry = entry;
    this.#core = core;
    const { method } = entry.pattern;
    if (method !== 'GET' && method !== '*')
      throw new TypeError(`A WebSocket handshake is a GET, so this ${method} stub could never match one.`);
    this.#protocol = declareProtocol(options);
    this.conditions = handshakeConditions(this.#protocol);
    ({ verifier: this.verifier, waits: this.waits } = core);
    this.state = {
      ...core.state,
      history: new History(core.options.maxHistory),
      terms: { noun: 'message', Verb: 'Received' },
      stubs: () => this.stubs.entries,
      uploading: () => [],
      onTheirWay: () => [],
      hints: () => this.#hints(),
    };
    const settings = { strict: core.options.strict, cors: false };
    const { unmatchedReports } = core.dispatcher;
    this.#dispatcher = new Dispatcher(
      this.stubs,
      this.state,
      new Listeners(core.verifier),
      core.verifier,
      settings,
      unmatchedReports,
    );
  }

  get open(): Socket[] {
    return [...this.#sockets].filter(({ isOpen }) => isOpen);
  }

  /** The open sockets. Throws if there are none, since a test would go on as if its client had heard. */
  openFor(call: string): Socket[] {
    const { open } = this;
    if (open.length > 0) return open;
    throw new Error(
      `${call}: no socket is open on ${describeTarget(this.#entry.pattern)}. Put \`await ….connected()\` before it.`,
    );
  }

  anyMessage(): RequestPattern {
    return new RequestPattern('*', ANY_PATH, undefined, `a message on ${this.#entry.pattern.path.source}`);
  }

  onOpen(callback: (socket: Socket) => unknown, site: Site): void {
    this.#openCallbacks.push({ callback, site });
  }

  connected(ms: number, callee: Callable): Promise<Socket> {
    const newest = this.open.at(-1);
    if (newest) return Promise.resolve(newest);
    const entry = this.#entry;
    const core = this.#core;
    const wait = this.waits.begin<Socket>(
      () => `the wait for a socket on ${describeTarget(entry.pattern)}`,
      callee,
      ms,
      (late) =>
        late.fail(
          stubCountReport(
            `Expected a socket on the stub ${describeStub(entry)}, within ${ms} ms, but none is open.`,
            entry,
            entry.uses === 0,
            core.state,
          ),
        ),
    );
    const watcher = (socket: Socket): void => wait.resolve(socket);
    this.#watchers.add(watcher);
    wait.onEnd(() => this.#watchers.delete(watcher));
    return wait.promise;
  }

  perform(request: RequestRecord, writer: ResponseWriter): undefined {
    let socket: Socket | undefined;
    writer.upgrade?.((connection) => {
      const outcome = completeHandshake(connection, this.#protocol, this.#core.options.maxBodyBytes);
      if (typeof outcome === 'string') {
        const report = asResponseBody(this.#blameClient(request, `its handshake is invalid (${outcome})`));
        // RFC 6455, 4.4: a client that asked for another version learns which one to try.
        writer.send(...plainText(400, report, 'Sec-WebSocket-Version', '13'));
      } else if (outcome) socket = this.#adopt(outcome, request, connection);
      return socket !== undefined;
    });
    if (!socket) return;
    const opened = socket;
    const what = (): string => `the onOpen callback, for ${describeRequest(request)}`;
    for (const { callback, site } of [...this.#openCallbacks])
      this.verifier.watch(what, site, () => callback(opened));
    for (const watcher of [...this.#watchers]) watcher(opened);
  }

  #adopt(ws: WebSocket, request: RequestRecord, connection: Upgrade): Socket {
    const socket = new Socket(ws, request, connection);
    const { onEnd, options, state } = this.#core;
    this.#sockets.add(socket);
    onEnd.add(this.#endAll);
    const admit = (body: Buffer, isBinary: boolean): RequestRecord => {
      state.history.dependents.add(this.state.history);
      return messageRecord(body, isBinary, socket);
    };

    ws.on('message', (body: Buffer, isBinary) => {
      if (!this.#sockets.has(socket)) return;
      const record = admit(body, isBinary);
      if (this.stubs.entries.size > 0) this.#dispatcher.answer(record, NOWHERE);
      else this.#dispatcher.record(record);
      this.#dispatcher.finished(record);
      record.forgetReadings();
    });
    ws.on('error', ({ code = '', message }: NodeJS.ErrnoException) => {
      if (!this.#sockets.has(socket) || !code.startsWith('WS_ERR')) return;
      const isControl = code.includes('CONTROL');
      const closeCode = (isControl ? undefined : CLOSE_CODES.find(([name]) => name.test(code))?.[1]) ?? 1002;
      const why = whyClosed(closeCode, message, options.maxBodyBytes);
      socket.refused(closeCode);
      this.#blameClient(request, `${why}, and was closed with ${closeCode}`);
      this.#dispatcher.record(Object.assign(admit(NO_BYTES, false), { bodyFault: why }));
    });
    ws.on('close', () => {
      this.#sockets.delete(socket);
      request.cancel();
    });
    return socket;
  }

  /** Fails the test for a fault of the client's, and returns the report of that fault. */
  #blameClient(request: RequestRecord, why: string): string {
    const message = assemble([`The WebSocket of ${describeRequest(request)} failed: ${why}.`]);
    this.verifier.add(() => ({ message, frames: this.#entry.site.frames }));
    return message;
  }

  #hints(): string[] {
    const entry = this.#entry;
    const core = this.#core;
    const state = this.state;
    if (entry.uses === 0)
      return stubCountReport('No client has connected.', entry, true, core.state).split('\n');
    return state.history.records.length > 0
      ? []
      : ['A message takes a moment to arrive. Use `await ….wasReceivedWithin(ms)`.'];
  }

  #handleFor(entry: StubEntry): StubHandle {
    return { requests: [], remove: () => this.stubs.remove(entry), toString: () => entry.toString() };
  }
}

function whyClosed(closeCode: number, complaint: string, maxBodyBytes: number): string {
  if (closeCode === 1009) return `a message is past maxBodyBytes (${maxBodyBytes})`;
  if (closeCode === 1008) return `a message is past the limit of ${MAX_PIECES.toLocaleString('en')} pieces`;
  return `it broke the protocol (${complaint})`;
}
