import type { Core } from '../../../core/dispatch/core.js';
import { fetchRequestOf } from '../../../http/request/fetch-request.js';
import { pairsOf } from '../../../http/request/headers-view.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { InspectedWriter } from '../../../http/response/inspected-writer.js';
import { isBodiless } from '../../../http/response/response-plan.js';
import { type Head, type ResponseWriter, textResponse } from '../../../http/response/response-writer.js';
import { messageOf, tagOf } from '../../../platform/kinds.js';
import { builtin } from '../../../platform/load.js';
import { nodeGlobal } from '../../../platform/node-global.js';
import { askHandlers } from '../ask-handlers.js';
import { isBypass, withoutMark } from '../bypass.js';
import type { DeclaredHandler } from '../declared-handler.js';
import { isOfMsw2 } from '../msw-handler.js';
import { isPassthrough, reportError, sendResponse } from '../send-response.js';
import type { Events } from './events.js';
import { type Policy, Refusal } from './unhandled.js';
import { restoreRequest, takeCallOf, type WebCall } from './web-calls.js';
import type { Wire } from './wire.js';

/** What the requests to one server share. */
export interface Surroundings {
  readonly core: Core;
  readonly events: Events;
  readonly wire: Wire;
  handlers(): readonly DeclaredHandler[];
}

/** One request's way past the handlers, with the events and the outcomes that it has in msw. */
export class Conversation {
  readonly #id = builtin('node:crypto').randomUUID();
  readonly #record: RequestRecord;
  readonly #around: Surroundings;
  readonly #call: WebCall | undefined;
  readonly #handlers: readonly DeclaredHandler[];
  #request: Request | undefined;
  /** Who answers. Until a handler or the origin does, it may be a stub. */
  #answerer: 'stub' | 'handler' | 'origin' = 'stub';
  #isMatched = false;

  constructor(record: RequestRecord, around: Surroundings) {
    this.#record = record;
    this.#around = around;
    const call = takeCallOf(record);
    // msw 3 reads requests from sockets, as this does.
    this.#call = call?.handlers.every(({ handler }) => isOfMsw2(handler)) ? call : undefined;
    this.#handlers = this.#call?.handlers ?? around.handlers();
  }

  /** Comes before the stubs, to which `next` leads. */
  begin(plain: ResponseWriter, next: (writer: ResponseWriter) => void): void {
    this.#emit('request:start');
    const writer = this.#observed(plain);
    if (isBypass(this.#record)) this.#passOn(writer, withoutMark(this.#record));
    else next(writer);
  }

  /** Resolves with `false` if no handler has answered. */
  async askHandlers(writer: ResponseWriter): Promise<boolean> {
    const outcome = await askHandlers(this.#handlers, this.#record, () => ({
      request: this.#fetchRequest(),
      requestId: this.#id,
      resolutionContext: { baseUrl: undefined, quiet: true },
    }));
    if (outcome.type === 'none') {
      this.#isMatched = outcome.isMatched;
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
  async endUnanswered(writer: ResponseWriter, report: string, policy: Policy): Promise<void> {
    this.#answerer = 'handler';
    // A resolver that returns nothing has handled the request, by letting it pass.
    this.#emit(this.#isMatched ? 'request:match' : 'request:unhandled');
    try {
      if (!this.#isMatched) await policy({ request: this.#fetchRequest(), requestId: this.#id, report });
      this.#passOn(writer);
    } catch (error) {
      this.#emit('request:end');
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
    this.#around.wire.omitOwnHeaders(this.#record);
    await sendResponse(response, this.#record, writer);
  }

  #passOn(writer: ResponseWriter, sent = this.#record): void {
    this.#answerer = 'origin';
    this.#emit('request:end');
    this.#around.wire.passOn(this.#record, sent, writer).catch((error: Error) => this.#failClient(writer, error));
  }

  #failHandler(declared: DeclaredHandler, error: unknown, writer: ResponseWriter): void {
    const { core, events } = this.#around;
    const report = reportError(declared, error, this.#record, core.verifier);
    if (report === undefined) return;
    if (!events.isHeard('unhandledException')) console.error(`webmocks: ${report}`);
    events.emit('unhandledException', () => ({ ...this.#details(), error: error as Error }));
    this.#sendException(error, writer);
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
    this.#around.wire.failClient(this.#record, error);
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
    return this.#request;
  }
}

function responseOf({ status, reason, headers }: Head, body: Buffer): Response {
  const init = { status, statusText: reason, headers: pairsOf(headers) };
  return new nodeGlobal.Response(isBodiless(status) ? null : body, init);
}
