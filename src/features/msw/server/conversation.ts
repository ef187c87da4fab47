import type { Core } from '../../../core/dispatch/core.js';
import { fetchRequestOf } from '../../../http/request/fetch-request.js';
import { pairsOf } from '../../../http/request/headers-view.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { InspectedWriter } from '../../../http/response/inspected-writer.js';
import { isBodiless } from '../../../http/response/response-plan.js';
import { type Head, type ResponseWriter, textResponse } from '../../../http/response/response-writer.js';
import { clip } from '../../../platform/clip.js';
import { messageOf, tagOf } from '../../../platform/kinds.js';
import { builtin } from '../../../platform/load.js';
import { nodeGlobal } from '../../../platform/node-global.js';
import { askHandlers } from '../ask-handlers.js';
import { isBypass, withoutMark } from '../bypass.js';
import type { DeclaredHandler } from '../declared-handler.js';
import { isOfMsw2 } from '../msw-handler.js';
import { isPassthrough, reportError, sendResponse } from '../send-response.js';
import { withEdits } from './edited-headers.js';
import type { Events } from './events.js';
import type { HandlerList } from './handler-list.js';
import { type Policy, Refusal } from './unhandled.js';
import { restoreRequest, takeCallOf, type WebCall } from './web-calls.js';
import type { Wire } from './wire.js';

/** What the requests to one server share. */
export interface Surroundings {
  readonly core: Core;
  readonly events: Events;
  readonly wire: Wire;
  readonly handlers: HandlerList;
  /** False if no older server listens. */
  handToOlder(request: RequestRecord, writer: ResponseWriter, passage: Passage): boolean;
}

/** What stays the same while a request goes from one server to the next. */
export interface Passage {
  /** The request as it has come over its connection. */
  readonly arrived: RequestRecord;
  /** That of the server which has the connection. */
  readonly wire: Wire;
  readonly call: WebCall | undefined;
  /** Whether a resolver has run, and returned nothing. */
  isMatched: boolean;
  /** The newest server decides on a request that none answers. */
  unanswered?: { readonly policy: Policy; readonly report: string };
}

/** One request's way past the handlers, with the events and the outcomes that it has in msw. */
export class Conversation {
  /** Letters and digits, as in msw. Some handlers make it part of a path. */
  readonly #id = builtin('node:crypto').randomUUID().replaceAll('-', '');
  readonly #record: RequestRecord;
  readonly #around: Surroundings;
  readonly #passage: Passage;
  /** Only under msw 2. msw 3 reads requests from sockets, as this does. */
  readonly #call: WebCall | undefined;
  readonly #handlers: readonly DeclaredHandler[];
  #request: Request | undefined;
  /** Who answers. Until a handler or the origin does, it may be a stub. */
  #answerer: 'stub' | 'handler' | 'origin' = 'stub';
  #headersAsMade: ReadonlyMap<string, string> = new Map();

  constructor(record: RequestRecord, around: Surroundings, passage?: Passage) {
    this.#record = record;
    this.#around = around;
    this.#passage = passage ?? {
      arrived: record,
      wire: around.wire,
      call: takeCallOf(record),
      isMatched: false,
    };
    const { call } = this.#passage;
    this.#call = call?.handlers.every(({ handler }) => isOfMsw2(handler)) ? call : undefined;
    this.#handlers = this.#call ? around.handlers.ownOf(this.#call.handlers) : around.handlers.current;
  }

  /** Comes before the stubs, to which `next` leads. */
  begin(plain: ResponseWriter, next: (writer: ResponseWriter) => void): void {
    const inContext = this.#passage.call?.inContext ?? ((run) => run());
    inContext(() => {
      this.#emit('request:start');
      const writer = this.#observed(plain);
      if (isBypass(this.#record)) this.#passOn(writer, withoutMark(this.#record));
      else next(writer);
    });
  }

  /** Resolves with `false` if no handler has answered. */
  async askHandlers(writer: ResponseWriter): Promise<boolean> {
    const outcome = await askHandlers(this.#handlers, this.#record, () => ({
      request: this.#fetchRequest(),
      requestId: this.#id,
      resolutionContext: { baseUrl: undefined, quiet: true },
    }));
    if (outcome.type === 'none') {
      this.#passage.isMatched ||= outcome.isMatched;
      return false;
    }
    if (outcome.type === 'cancelled') return true;

    this.#answerer = 'handler';
    const fail = (error: unknown): void => this.#failHandler(outcome.declared, error, writer);
    if (outcome.type === 'error') fail(outcome.error);
    else this.#respond(outcome.response, writer).catch(fail);
    return true;
  }

  /** For a request that neither a handler nor a stub has answered. */
  async endUnanswered(writer: ResponseWriter, ownReport: string, ownPolicy: Policy): Promise<void> {
    this.#answerer = 'handler';
    const passage = this.#passage;
    const heading = `No handler answered ${this.#record.method} ${clip(this.#record.url, 300)}.`;
    passage.unanswered ??= { policy: ownPolicy, report: ownReport.replace(/^.*/, () => heading) };
    if (this.#around.handToOlder(this.#record, writer, passage)) return;
    try {
      // A resolver that returns nothing has handled the request, by letting it pass.
      this.#emit(passage.isMatched ? 'request:match' : 'request:unhandled');
      const { policy, report } = passage.unanswered;
      if (!passage.isMatched) await policy({ request: this.#fetchRequest(), requestId: this.#id, report });
      this.#passOn(writer);
    } catch (error) {
      if (error instanceof Refusal) this.#failClient(writer, error, error);
      else this.#sendException(error, writer);
    }
  }

  async #respond(response: Response, writer: ResponseWriter): Promise<void> {
    this.#emit('request:match');
    if (isPassthrough(response)) return this.#passOn(writer);
    this.#emit('request:end');
    if (response.type === 'error') {
      const ofFetch = new TypeError('Failed to fetch', { cause: response });
      return this.#failClient(writer, new TypeError('Network error'), ofFetch);
    }
    this.#around.events.emit('response:mocked', () => ({ ...this.#details(), response: response.clone() }));
    if (this.#call) this.#call.outcome = { response };
    this.#passage.wire.omitOwnHeaders(this.#passage.arrived);
    await sendResponse(response, this.#record, writer);
  }

  #passOn(writer: ResponseWriter, sent = this.#record): void {
    this.#answerer = 'origin';
    this.#emit('request:end');
    const edited =
      this.#request && sent === this.#record
        ? withEdits(sent, this.#headersAsMade, this.#request.headers)
        : sent;
    this.#passage.wire
      .passOn(this.#passage.arrived, edited, writer)
      .catch((error: Error) => this.#failClient(writer, error));
  }

  #failHandler(declared: DeclaredHandler, error: unknown, writer: ResponseWriter): void {
    const { core, events } = this.#around;
    const report = reportError(declared, error, this.#record, core.verifier);
    if (report === undefined) return;
    if (!events.isHeard('unhandledException')) console.error(`webmocks: ${report}`);
    this.#sendException(error, writer);
    events.emit('unhandledException', () => ({ ...this.#details(), error: error as Error }));
  }

  #sendException(error: unknown, writer: ResponseWriter): void {
    if (writer.headSent) return writer.fail('close');
    // msw takes an error that looks like one of Node's for a failure of the network.
    if (tagOf(error) === 'Error' && 'code' in Object(error) && 'errno' in Object(error))
      return this.#failClient(writer, error as Error, error as Error);
    const { name, stack } = Object(error) as Partial<Error>;
    const text = JSON.stringify({ name, message: messageOf(error), stack });
    const [head, body] = textResponse(500, text, 'application/json');
    writer.send({ ...head, reason: 'Unhandled Exception', isOwn: true }, body);
  }

  /** The client's socket gets `error`. Under msw 2, `fetch` rejects with `ofFetch` itself. */
  #failClient(writer: ResponseWriter, error: Error, ofFetch?: Error): void {
    if (this.#call && ofFetch) this.#call.outcome = { error: ofFetch };
    this.#passage.wire.failClient(this.#passage.arrived, error);
    writer.fail('reset');
  }

  /** A writer that tells listeners of the responses of stubs and origins, which exist only as bytes. */
  #observed(writer: ResponseWriter): ResponseWriter {
    const { core, events } = this.#around;
    if (!events.isAnyHeard) return writer;
    return new InspectedWriter(
      writer,
      (head) => {
        if (this.#answerer === 'handler') return undefined;
        if (this.#answerer === 'stub')
          for (const type of ['request:match', 'request:end'] as const) this.#emit(type);
        const type = this.#answerer === 'stub' ? 'response:mocked' : 'response:bypass';
        return ({ body }) =>
          events.emit(type, () => ({ ...this.#details(), response: responseOf(head, body) }));
      },
      core.options.maxBodyBytes,
    );
  }

  #emit(type: 'request:start' | 'request:match' | 'request:unhandled' | 'request:end'): void {
    this.#around.events.emit(type, () => this.#details());
  }

  #details(): { request: Request; requestId: string } {
    return { request: this.#fetchRequest(), requestId: this.#id };
  }

  #fetchRequest(): Request {
    if (this.#request) return this.#request;
    this.#request = fetchRequestOf(this.#record, this.#record.rawBody);
    if (this.#call) restoreRequest(this.#request, this.#call);
    this.#headersAsMade = new Map(
      [...this.#request.headers].map(([name, value]) => [name.toLowerCase(), value]),
    );
    return this.#request;
  }
}

function responseOf({ status, reason, headers }: Head, body: Buffer): Response {
  const init = { status, statusText: reason, headers: pairsOf(headers) };
  return new nodeGlobal.Response(isBodiless(status) ? null : body, init);
}
