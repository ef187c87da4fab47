import type { Core } from '../../../core/dispatch/core.js';
import type { Stage } from '../../../core/dispatch/dispatcher.js';
import type { Answerer } from '../../../core/stubs/answerer.js';
import { DEPTH } from '../../../core/stubs/depth.js';
import type { Action } from '../../../core/stubs/stub-entry.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import type { ResponseWriter } from '../../../http/response/response-writer.js';
import type { Network } from '../../../network/intercept/network.js';
import { begunRequests } from '../../../network/server/begun-requests.js';
import type { Receiver } from '../../../network/server/receiver.js';
import type { CallSite } from '../../../platform/call-site.js';
import type { Undo } from '../../../platform/undo.js';
import { copyRequest } from '../copy-request.js';
import { Conversation, type Passage, type Surroundings } from './conversation.js';
import { Events } from './events.js';
import { HandlerList } from './handler-list.js';
import { declarePolicy, type Policy } from './unhandled.js';
import { setMockedFetchAside, watchWebClients } from './watch-web-clients.js';
import { Wire } from './wire.js';

/** The parts of a `WebMock`, and what is needed of other features. */
export interface Foundation {
  readonly core: Core;
  readonly network: Network;
  readonly receiver: Receiver;
  /** Its action rejects if the origin cannot be reached. */
  readonly passThrough: (socketPath?: string) => Action;
  /** Has `fetch` behave as in a page, if there is one. */
  readonly enterPage: () => Undo;
  /** Gives the requests in flight a moment. */
  readonly letFinish: () => Promise<void>;
}

/** The servers that listen, the newest first. That one takes the requests, and hands on what it does not answer. */
let listening: readonly HandlerServer[] = [];
/** Undoes what is done to the globals, which is once for all the servers. */
const restoreGlobals: Undo[] = [];

/** msw's server, on the parts of a `WebMock`. It needs no port of its own, since each origin gets one. */
export class HandlerServer {
  readonly events = new Events();
  readonly handlers: HandlerList;
  #policy: Policy = declarePolicy();
  readonly #conversations = new WeakMap<RequestRecord, Conversation>();
  readonly #foundation: Foundation;
  readonly #surroundings: Surroundings;

  readonly #stage: Stage = (request, writer, next) => {
    if (request.ownPreflight) next(request, writer);
    else this.#conversationOf(request).begin(writer, (observed) => next(request, observed));
  };

  readonly #answerer: Answerer = {
    facts: () => this.handlers.current.filter(({ isRemoved }) => !isRemoved).reverse(),
    answer: (request, writer) => this.#conversationOf(request).askHandlers(writer),
  };

  constructor(foundation: Foundation) {
    const { core, network, receiver, passThrough } = foundation;
    this.#foundation = foundation;
    this.handlers = new HandlerList(core.state.history);
    this.#surroundings = {
      core,
      events: this.events,
      wire: new Wire(receiver, network, passThrough),
      handlers: this.handlers,
      handToOlder: (request, writer, passage) => this.#handToOlder(request, writer, passage),
    };
    core.dispatcher.answerUnmatched = (request, writer, report) =>
      void this.#conversationOf(request).endUnanswered(writer, report, this.#policy);
    this.attach();
  }

  get isListening(): boolean {
    return listening.includes(this);
  }

  /** Puts the handlers on the way of a request. To be called again whenever the stubs have been cleared. */
  attach(): void {
    const { dispatcher, stubs } = this.#foundation.core;
    if (!dispatcher.stages.includes(this.#stage)) dispatcher.stages = [this.#stage, ...dispatcher.stages];
    stubs.answerers.set(DEPTH.defaultAnswerer, this.#answerer);
  }

  listen(options: unknown, site: CallSite): void {
    this.#policy = declarePolicy(options);
    if (this.isListening) return;
    this.#foundation.network.interceptEveryOrigin(site);
    listening = [this, ...listening];
    if (listening.length > 1) return;
    restoreGlobals.unshift(setMockedFetchAside());
    restoreGlobals.unshift(this.#foundation.enterPage());
    restoreGlobals.unshift(watchWebClients(() => listening.flatMap(({ handlers }) => handlers.current)));
  }

  async close(): Promise<void> {
    if (!this.isListening) return;
    const { network, letFinish } = this.#foundation;
    listening = listening.filter((server) => server !== this);
    if (listening.length === 0) for (const undo of restoreGlobals.splice(0)) undo();
    const stopWatching = begunRequests.watch();
    network.undoRules();

    await letFinish();
    stopWatching();
    // A request that is still held is not cut, since nobody may be left to catch its error.
    if (!this.isListening) network.unrefClients();
  }

  /** Gives an older server its turn, with its own stubs, history and events. False if there is none. */
  #handToOlder(request: RequestRecord, writer: ResponseWriter, passage: Passage): boolean {
    const older = listening[listening.indexOf(this) + 1];
    if (!older) return false;
    const copy = copyRequest(request);
    older.#conversations.set(copy, new Conversation(copy, older.#surroundings, passage));
    older.#foundation.core.dispatcher.answer(copy, writer);
    return true;
  }

  #conversationOf(request: RequestRecord): Conversation {
    const conversation = this.#conversations.get(request) ?? new Conversation(request, this.#surroundings);
    this.#conversations.set(request, conversation);
    return conversation;
  }
}
